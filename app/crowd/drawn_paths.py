"""Random walks that are drawn in advance, so that nothing which happens in a market alters them."""

from app.crowd.config import CrowdConfig
from app.crowd.day_shape import DayShape
from app.crowd.factors import MARKET, Factors
from app.crowd.fair_prices import mixed_move
from app.crowd.pricing import PPM, scaled
from app.crowd.recorded_path import PAR, RecordedPath
from app.crowd.seeded_random import SeededRandom
from engine.model.prices import BP
from engine.model.reference.calendar import slots_of
from engine.model.reference.profile import MarketDefinition
from engine.model.times import DAY, SECOND, Instant, date_of

_LEAST_STEP_SECONDS = 5
_MOST_STEPS = 1_000


def drawn_paths(
    definition: MarketDefinition,
    config: CrowdConfig,
    seed: int,
    since: Instant,
    until: Instant,
    volatility_percent: int,
) -> dict[str, RecordedPath]:
    """Return each instrument's path for one day. It moves only from `since` to `until`."""
    profile, midnight = definition.profile, until // DAY * DAY
    since = max(since // SECOND * SECOND, midnight + SECOND)
    timetables = (slots_of(profile, listed, date_of(until)) for listed in definition.instruments)
    shape = DayShape(config.shape, (slot for slots in timetables for slot in slots))
    factors = Factors(seed, midnight, shape)
    step = max((until - since) // (_MOST_STEPS * SECOND), _LEAST_STEP_SECONDS) * SECOND
    times = range(since + step, min(until + step, midnight + DAY), step)
    paths = {}
    for listed in definition.instruments:
        rng = SeededRandom(seed, f"path {listed.symbol}", midnight)
        daily_bp = config.segments.get(listed.segment, config.elsewhere).daily_move_bp
        sector = profile.index.title_of(listed.sector)
        points = [(midnight, PAR), (since, PAR)]
        for at in times:
            move = mixed_move(
                config.moves,
                factors.move(MARKET, at - step, at),
                factors.move(sector, at - step, at) if sector else None,
                rng.near_normal(shape.deviation_between(at - step, at)),
            )
            millionths = round(move * daily_bp * volatility_percent / (100 * BP))
            points.append((at, scaled(points[-1][1], PPM + max(millionths, -PPM // 2), PPM)))
        points.append((midnight + DAY, points[-1][1]))
        paths[listed.symbol] = RecordedPath.through("", points)
    return paths

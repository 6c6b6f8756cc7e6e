"""The chart of an incident's report."""

from dataclasses import replace

from engine.model.descriptions.sessions import session_names
from engine.model.indices import points_text
from engine.model.listing import Listing
from engine.model.times import HOUR, MINUTE
from engine.model.wording import listed
from gateways.api.bars import Interval, resampled
from gateways.api.incidents import EntryKind, Incident, is_notable
from ui.chart.scene import Marker, Scene, Shade, Shape
from ui.chart.timeline import Timeline
from ui.market.units import Units

_MAX_MINUTE_CANDLES = 3 * HOUR
"""The longest period that is drawn with a candle for each minute."""


def scene_of(incident: Incident, listing: Listing, units: Units) -> Scene:
    """`listing` is the incident's instrument or, for the market, any instrument."""
    markers = _markers(incident)
    start, end = incident.since, incident.until
    if incident.bars and end - start > _MAX_MINUTE_CANDLES:
        # A whole day's chart leaves out the night.
        times = [*(bar.start for bar in incident.bars), *(marker.at for marker in markers)]
        start, end = max(start, min(times) - 5 * MINUTE), min(end, max(times) + 5 * MINUTE)
    interval = Interval.FIVE_MINUTES if end - start > _MAX_MINUTE_CANDLES else Interval.ONE_MINUTE
    scene = Scene(
        Timeline(interval, start, end),
        resampled(incident.bars, interval),
        shades=[
            Shade(span.start, span.end, span.session, session_names(listing, span.session)[0])
            for span in incident.interruptions
        ],
        markers=markers,
    )
    if incident.symbol:
        revised = {revision.original.price for revision in incident.revisions}
        return replace(scene, ticks=listing.ticks, lot=units.lot(incident.symbol), revised=revised)
    return replace(scene, price_text=points_text)


def legend(incident: Incident, scene: Scene, units: Units) -> str:
    length = "Five" if scene.timeline.interval is Interval.FIVE_MINUTES else "One"
    unit, volume = (units.name, units.counted_in) if incident.symbol else ("points", "shares")
    shapes = {marker.shape for marker in scene.markers}
    keys = {
        Shape.STAR: "A star is a trade that was cancelled or corrected, at its original price.",
        Shape.UP: "A triangle is an alert.",
        Shape.DIAMOND: "A diamond is an action of Market Operations.",
    }
    candles = (
        f"{length}-minute candles of {incident.symbol or incident.name} as it traded, in {unit}, "
        f"above the volume in {volume}."
    )
    sentences = [candles, *(key for shape, key in keys.items() if shape in shapes)]
    if shaded := list(dict.fromkeys(shade.name.lower() for shade in scene.shades)):
        sentences.append(f"Shaded, from the left: {listed(shaded)}.")
    return " ".join(sentences)


def _markers(incident: Incident) -> list[Marker]:
    markers = [
        Marker(entry.at, None, Shape.DIAMOND, "accent", entry.text)
        for entry in incident.timeline
        if entry.kind is EntryKind.ACTION
    ]
    markers += [
        Marker(alert.at, None, Shape.UP, "warning", alert.text)
        for alert in incident.alerts
        if is_notable(alert)
    ]
    if incident.symbol:
        trades = (revision.original for revision in incident.revisions)
        markers += [Marker(one.at, one.price, Shape.STAR, "text", "") for one in trades]
    return [marker for marker in markers if incident.since <= marker.at <= incident.until]

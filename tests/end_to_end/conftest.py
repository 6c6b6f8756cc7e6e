from tests.support.venue_fixtures import *  # noqa: F403
from tests.support.window_fixtures import *  # noqa: F403

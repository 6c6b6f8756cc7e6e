from tests.support.venue_fixtures import *  # noqa: F403

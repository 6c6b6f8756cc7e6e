"""The FAST level-1 market data feed, as in JSE Volume 06.

Start at `feed`, which takes the venue's events and sends datagrams. Each market has a `channel`,
which numbers and packs the messages that its `translator` makes with `entries`, `statuses` and
`snapshots`. The bytes are the work of `codec`, `encoder`, `decoder`, `templates` and `wire`. `tcp`
serves replay and recovery, and `display` and `dissection` show messages to people.
"""

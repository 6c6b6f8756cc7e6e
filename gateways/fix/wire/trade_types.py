"""The TrdSubType (829) of each type of trade, as in Vol 06 §10."""

from engine.model.trades.trade import TradeType

SUB_TYPES = {
    TradeType.PUBLISHED_CONTRA: 17,
    TradeType.ON_BOOK_CONTRA: 24,
    TradeType.CROSS: 1016,
    TradeType.BLOCK: 2001,
    TradeType.CORPORATE_FINANCE: 2002,
    TradeType.LATE: 2003,
    TradeType.NAMIBIA: 2004,
    TradeType.DELTA: 2005,
    TradeType.PRINCIPAL: 2006,
    TradeType.OPTION_EXERCISED: 2007,
    TradeType.TRADED_OPTION_EXERCISED: 2008,
    TradeType.PORTFOLIO: 2009,
    TradeType.WARRANT_EXERCISED: 2011,
    TradeType.GIVE_UP: 2013,
    TradeType.BOOK_BUILD: 3001,
    TradeType.UNPUBLISHED_CONTRA: 3015,
    # The JSE has no code for a negotiated deal, so this one is Sandown's own.
    TradeType.NEGOTIATED: 9001,
}

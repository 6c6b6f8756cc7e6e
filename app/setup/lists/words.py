"""The words that exchanges, brokers and data sites use in files, in English and Indonesian.

They are compared by their letters and digits alone, in any case. `docs/lists.md` lists them.
"""

import re


def letters(text: object) -> str:
    """The text in lower case, with only its letters, digits and percent signs."""
    return re.sub(r"[^a-z0-9%]", "", str(text).lower())


def _ranked(*ranks: str) -> dict[str, int]:
    """Rank headings from 0, the best. Each argument has synonyms of one rank, between commas."""
    return {letters(word): rank for rank, words in enumerate(ranks) for word in words.split(",")}


_LATEST_PRICES = (
    "close, close price, closing price, closing, last close, penutupan, harga penutupan,"
    "tutup, harga tutup, px close, price close, closing share price, last close price,"
    "last closing price, harga closing",
    "last, last price, last traded price, last trade price, last sale, latest price, ltp,"
    "px last, ruling price, terakhir, harga terakhir, harga akhir, last traded,"
    "last sale price",
    "price, share price, stock price, current price, market price, regular market price,"
    "price per share, price/share, harga, harga saham, harga pasar, harga per lembar,"
    "harga per saham",
)
_PREVIOUS_PRICE = (
    "previous, prev, prev close, previous price, prev price, previous closing price,"
    "previous close price, previous day close, yesterday's close, reference price,"
    "sebelumnya, harga sebelumnya, penutupan sebelumnya, harga kemarin"
)
_ADJUSTED_PRICE = "adj close, adjusted close"

HEADINGS = {
    "symbol": _ranked(
        "symbol, ticker, ticker symbol, stock symbol, trading symbol, alpha code, share code,"
        "stock code, jse code, idx code, ticker code, alpha, simbol, kode saham, kode emiten,"
        "kode efek, kode perusahaan, jse alpha code, instrument alpha code, tidm, mnemonic",
        "code, kode, security code, instrument code, company code, short code, issuer code, ric",
        "stock, share, instrument, security, emiten, saham",
    ),
    "previous_close": _ranked("previous close", *_LATEST_PRICES, _PREVIOUS_PRICE, _ADJUSTED_PRICE),
    "name": _ranked(
        "name, nama",
        "company name, security name, instrument name, stock name, share name, issuer name,"
        "nama perusahaan, nama emiten, nama saham, nama efek, nama perusahaan tercatat",
        "company, issuer, long name, instrument long name, full name, perusahaan",
        "short name",
        "description, deskripsi, stock, share, instrument, security, emiten",
    ),
    "segment": _ranked(
        "segment, trading segment, market segment, segmen",
        "board, listing board, papan, papan pencatatan",
    ),
    "id": _ranked("id", "security id, instrument id"),
    "isin": _ranked("isin, isin code, isin number, kode isin"),
    "tick": _ranked("tick, tick size, fraksi, fraksi harga"),
    "lot": _ranked("lot size, board lot, round lot, satuan perdagangan, ukuran lot", "lot"),
    "mrs": _ranked("mrs, minimum reserve size"),
    "adv": _ranked(
        "adv, average daily volume, avg daily volume",
        "average volume, avg volume, avg vol, average vol, volume rata-rata, rata-rata volume",
    ),
    "fco": _ranked("fco"),
    "sub_type": _ranked("sub type, instrument sub type"),
    "days_traded": _ranked("days traded"),
    "sector": _ranked("sector, sektor, sector name, sector code"),
    "shares": _ranked(
        "listed shares, shares in issue, issued shares, shares outstanding, saham tercatat,"
        "jumlah saham, saham beredar",
        "shares, saham",
    ),
    "face_value": _ranked("face value, par value, nominal value, nilai nominal"),
    "listed_on": _ranked("listed on, listing date, date listed, ipo date, tanggal pencatatan"),
    "underlying": _ranked(
        "underlying, underlying symbol, underlying code, underlying ticker, kode underlying",
        "underlying asset, underlying share, underlying security, underlying instrument,"
        "underlying index, aset dasar, saham induk",
    ),
    "gearing": _ranked("effective gearing", "gearing"),
}
"""For each field, the rank of each heading. A column goes to the first field that wants it."""

PATH_HEADINGS = {
    "date": _ranked(
        "date, datetime, date time, timestamp, trade date, trading date, date and time, tanggal,"
        "tgl, tanggal waktu, tanggal transaksi, tanggal perdagangan, tanggal perdagangan terakhir,"
        "dtyyyymmdd",
        "day, dates, unix, epoch, ts, t",
    ),
    "time": _ranked(
        "time, trade time, time of day, local time, gmt time, utc time, exchange time,"
        "execution time, deal time, waktu, jam, pukul, waktu transaksi, jam transaksi"
    ),
    "open": _ranked(
        "open, open price, opening price, opening, px open, buka, pembukaan, harga buka,"
        "harga pembukaan, o",
        "first trade",
    ),
    "high": _ranked(
        "high, high price, highest, day high, px high, tinggi, tertinggi, harga tertinggi, h"
    ),
    "low": _ranked("low, low price, lowest, day low, px low, rendah, terendah, harga terendah, l"),
    "close": _ranked(
        *_LATEST_PRICES,
        "trade price, traded price, deal price, execution price, harga transaksi, c,"
        "close close price adjusted for splits",
        _ADJUSTED_PRICE,
    ),
    "previous": _ranked(f"previous close, {_PREVIOUS_PRICE}"),
    "symbol": HEADINGS["symbol"],
}
"""The same for a file of bars or trades. A trade's price is its "close"."""

CURRENCY_HEADINGS = {"currency", "pricecurrency", "ccy", "tradingcurrency", "matauang"}
INDONESIAN = re.compile(r"(?i)\b(kode|nama|saham|harga|penutupan|terakhir|emiten|simbol)")

CURRENCIES = {
    # The Namibia dollar is at par with the rand, and the JSE's profile has the NSX's shares.
    "R": ("rand", "r", "zar", "rands", "nad", "n$"),
    "Rp": ("rupiah", "rp", "idr"),
    "$": ("dollars", "$", "usd", "us$"),
    "£": ("pounds", "£", "gbp", "gbx"),
    "€": ("euros", "€", "eur"),
}
"""Each currency's name and then its other spellings, by the sign that a profile gives it."""
CENTS = "c", "cent", "cents", "cps", "zac", "zax"

NO_VALUE = re.compile(
    r"(?i)[-–—−.\s]*|#?n[/.]?a\.?|nan|null|none|nil|susp(end(ed)?|ensi)?\.?|halted|no trades?"
)
"""Matches what a list has in place of a number that it lacks."""
FOOTER_WORDS = re.compile(r"(?i)(grand |sub)?(total|jumlah|average|source|sumber|note)s?\b")
"""Matches the words with which a footer's first cell may begin."""
_DECORATED_SYMBOL = re.compile(
    r"(?:(?i:JSE|IDX|NSX|XJSE|XIDX): ?)?(.+?)"
    r"(?i:\.J[OK]|J[a-z]?\.J|[ :](?:SJ|IJ)(?: Equity)?)? ?\**"
)

BOARDS = {
    "utama": "main",
    "ekonomibaru": "main",
    "neweconomy": "main",
    "pengembangan": "development",
    "akselerasi": "acceleration",
    "percepatan": "acceleration",
    "altx": "lessliquid",
}
"""The English name of a segment, by another name for it, without the word "board" or "papan"."""

_SECTORS = {
    "A": "energy, energi, oil and gas, oil & gas, energy minerals",
    "B": "basic materials, materials, mining, basic resources, non-energy minerals, barang baku",
    "C": "industrials, industrial, perindustrian",
    "D": "consumer non-cyclicals, consumer staples, consumer defensive, consumer goods,"
    "consumer non-durables, barang konsumen primer",
    "E": "consumer cyclicals, consumer cyclical, consumer discretionary, consumer services,"
    "consumer durables, retail, retail trade, barang konsumen non-primer",
    "F": "healthcare, health services, health technology, kesehatan",
    "G": "financials, financial, finance, financial services, banks, banking, insurance, keuangan",
    "H": "properties & real estate, properties and real estate, real estate, property,"
    "properti & real estat, properti dan real estat, properti",
    "I": "technology, information technology, technology services, teknologi",
    "J": "infrastructures, infrastructure, telecommunications, communication services,"
    "communications, utilities, infrastruktur",
    "K": "transportation & logistic, transportation & logistics, transportation and logistics,"
    "transportation, transportasi & logistik, transportasi dan logistik",
}
SECTORS = {word: code for code, words in _SECTORS.items() for word in _ranked(words)}
"""Each sector's letter in the IDX's classification, which QRI publishes, by the sector's name."""

_MONTHS = "jan feb mar apr may,mei jun jul aug,agu,agt,ags sep oct,okt nov,nop dec,des"
MONTHS = {
    word: number for number, words in enumerate(_MONTHS.split(), 1) for word in words.split(",")
}

MARKET_SIGNS = {
    "idx": re.compile(r".*\bTbk\b.*|.+\.JK|IDX:.+|Rp\.? ?[0-9].*|DEV|ACCEL|(?i:IDR)|rp|rupiah"),
    "jse": re.compile(
        r".+\.JO|JSE:.+|R ?[0-9][0-9., ]*|ZA[01][0-9]|ZAE[0-9]{9}|(?i:ZA[RC])|r|rand"
    ),
}
"""For each built-in market, matches a cell or a word of a price heading that only its lists have.
"""


def bare_symbol(text: str) -> str:
    """A symbol without what Yahoo, TradingView, Reuters or Bloomberg add to it."""
    match = _DECORATED_SYMBOL.fullmatch(text) if len(text) < 60 else None
    return match[1] if match else text

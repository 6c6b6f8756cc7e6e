"""The venue's interfaces to the outside. A gateway translates messages, and holds no trading rule.

Start with `port`, which is the venue as every gateway sees it.

- `fix`, `fast` and `qri` speak the exchanges' wire protocols.
- `control` is the HTTP control API, `desk` serves the workstation, and `classroom` serves a class.
- `operator` carries out Market Operations' actions, for both the desk and the control API.
- `api` holds the protocols and values that the workstation may import.
- `views` holds the read models, `auth` the logins and passwords, and `net` the socket code.
"""

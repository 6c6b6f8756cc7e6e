# Shared by the scripts in this folder.

install_packages() {
    ! dpkg -s "$@" >/dev/null 2>&1 || return 0
    local as_root
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

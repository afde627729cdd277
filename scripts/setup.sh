# Sourced by run and test. Does only what is not done yet, and writes only to standard error.
root=$(cd "$(dirname "$0")/.." && pwd)
export PIP_DISABLE_PIP_VERSION_CHECK=1

debian_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "Not a Debian system: install these yourself if they are missing: $*"
        return
    fi
    local missing=() sudo=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || sudo=(sudo)
    "${sudo[@]}" apt-get update -qq &&
        "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

python_environment() {
    python3 -c 'import ensurepip' 2>/dev/null || debian_packages python3-venv
    [ -x "$1/bin/pip" ] || python3 -m venv "$1"
}

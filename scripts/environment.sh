# Sourced by the scripts beside it, after they have set $root to the checkout.

venv=${CUTSET_VENV:-$root/.venv}

find_python() {
    for candidate in ${PYTHON:+"$PYTHON"} python3 python3.14 python3.13 python3.12 python3.11 python; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "cutset needs Python 3.11 or newer. Install it, or set PYTHON to its path." >&2
    return 2
}

# Make sure that $venv holds this checkout with the extra $1 ("" for none). The stamp is written last, so an
# install that was cut short is done again, as is one whose pyproject.toml has changed since.
prepare() {
    stamp=$venv/cutset-${1:-core}.stamp
    wanted="$root $(cksum <"$root/pyproject.toml")"
    if [ -x "$venv/bin/python" ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then
        return
    fi
    echo "Installing cutset into $venv, which is needed only once." >&2
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        python=$(find_python) || exit 2
        "$python" -m venv "$venv" >&2 || exit 2
    fi
    (cd "$root" && "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        --editable ".${1:+[$1]}" >&2) || exit 2
    printf '%s\n' "$wanted" >"$stamp"
}

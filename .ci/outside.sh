# Sourced by the scripts that build crates outside the checkout, as a user does.
#
# They get a temporary folder and a Cargo home of their own, whose registry is a folder with the
# versions in Cargo.lock. So a release of another crate cannot break them, and they leave nothing
# in the user's Cargo home. They share one target folder.

set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$checkout"
kept=$(realpath -m "${CARGO_TARGET_DIR:-target}/outside")
registry=$kept/registry
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

step() { echo "== $* (at ${SECONDS} s)"; }

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Runs a command that must succeed without a warning.
silently() {
    "$@" 2> "$scratch/said" && [[ ! -s $scratch/said ]] && return
    cat "$scratch/said" >&2
    fail "$*"
}

# Runs a command that must fail, and say the first argument.
refused() {
    local words=$1
    shift
    if "$@" 2> "$scratch/said"; then fail "this should not work: $*"; fi
    grep -qF -- "$words" "$scratch/said" && return
    cat "$scratch/said" >&2
    fail "$* does not say: $words"
}

same() { [[ $1 == "$2" ]] || fail "expected"$'\n'"$2"$'\n'"but got"$'\n'"$1"; }

leave_checkout() {
    cargo vendor --quiet --locked --versioned-dirs --respect-source-config "$registry" > /dev/null
    export CARGO_HOME=$scratch/cargo CARGO_TARGET_DIR=$kept/target
    export CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false
    mkdir "$CARGO_HOME"
    cat > "$CARGO_HOME/config.toml" << END
[source.crates-io]
replace-with = "folder"

[source.folder]
directory = "$registry"
END
    cd "$scratch"
}

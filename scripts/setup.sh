# shellcheck shell=bash
# What the scripts need of the machine. Source it from the top of the repository.

say() { printf '%s\n' "$*" >&2; }

fail() {
  say "error: $*"
  exit 1
}

has() { command -v "$1" >/dev/null 2>&1; }

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/casteljau

# The window system loads these at run time, so the build does not notice that they are missing.
# shellcheck disable=SC2034
WINDOW_PACKAGES=(libxkbcommon-x11-0 libxcursor1 libxi6 libxrandr2 libx11-xcb1)

# Installs those of the named Debian packages that are missing.
need_packages() {
  if ! has apt-get || ! has dpkg-query; then
    say "Not Debian or Ubuntu, so nothing is installed. If the next step fails, install this system's equivalents of: $*"
    return
  fi
  local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == *[ih]i* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  local by_hand="As root, run: apt-get install ${missing[*]}"
  if ((EUID != 0)); then
    has sudo || fail "packages are missing and there is no sudo. $by_hand"
    apt=(sudo "${apt[@]}")
  fi
  say "Installing missing packages: ${missing[*]}"
  "${apt[@]}" update >&2 || say "Some package lists could not be updated; trying with those at hand."
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null || fail "the packages could not be installed. $by_hand"
}

# Checks for the Rust version that Cargo.toml asks for, and installs the linker that it calls.
need_rust() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  has cargo || PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
  if ! has cargo || ! found=$(rustc --version | cut -d ' ' -f 2) || [[ -z $found ]]; then
    fail "Rust is not installed. Get $wanted or later from https://rustup.rs and run this again."
  fi
  if [[ $(printf '%s\n' "$wanted" "$found" | sort -V | head -n 1) != "$wanted" ]]; then
    fail "Rust $found is too old: $wanted or later is needed. Run 'rustup update stable', or see https://rustup.rs."
  fi
  has cc || need_packages gcc libc6-dev
}

# need_targets TARGET...: makes cargo able to build for these. Where rustup cannot add them, a whole
# toolchain from conda-forge goes first on PATH, with a target folder of its own.
need_targets() {
  local target missing=() toolchain=$CACHE/rust version=1.96.0 packages=()
  for target; do
    [[ -d $(rustc --print target-libdir --target "$target") ]] || missing+=("$target")
  done
  ((${#missing[@]})) || return 0
  has rustup && rustup target add "${missing[@]}" >/dev/null 2>&1 && return
  for target; do
    [[ -d $toolchain/lib/rustlib/$target ]] || packages+=("rust-std-$target=$version")
  done
  if ((${#packages[@]})); then
    has micromamba || fail "Rust has no standard library for ${missing[*]}. Run: rustup target add ${missing[*]}"
    say "Installing Rust $version for ${missing[*]} in $toolchain"
    micromamba "$([[ -d $toolchain ]] && echo install || echo create)" --quiet --yes --prefix "$toolchain" \
      --channel conda-forge "rust=$version" "${packages[@]}" >&2
  fi
  PATH=$toolchain/bin:$PATH
  export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/cross
}

# need_python NAME PIP_ARGUMENT...: puts first on PATH a cached virtual environment with these packages.
need_python() {
  local environment=$CACHE/$1
  shift
  if ! "$environment/bin/python" -m pip --version >/dev/null 2>&1; then
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3 python3-venv
    say "Installing Python packages in $environment"
    python3 -m venv --clear "$environment"
  fi
  "$environment/bin/python" -m pip install --quiet "$@" >&2
  PATH=$environment/bin:$PATH
}

# shellcheck shell=bash
# The set-up that examples/run, tests/run, tests/bench/run and .ci/run share. Source it.
# It writes to standard error only, keeps the current folder, and may run many times at once.
#
#   M2D_BUILD_DIR       where to build; the default is build-run in the checkout
#   M2D_MESON_OPTIONS   further options for meson, such as -Dwerror=true
#   M2D_NO_INSTALL=1    install no packages, for a machine that has the dependencies another way

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
build=$(realpath -m "${M2D_BUILD_DIR:-$root/build-run}")

# Debian packages. NAME:COMMAND is not needed if the command exists.
# shellcheck disable=SC2034 # the scripts that source this file use them
{
  build_packages=(
    gcc:cc libc6-dev meson:meson ninja-build:ninja pkg-config:pkg-config
    libpetsc-real-dev libslepc-real-dev mpi-default-dev mpi-default-bin:mpiexec
    libopenblas-dev liblapacke-dev libgmsh-dev
    libmuparser-dev libjansson-dev libcairo2-dev fonts-dejavu-core gnuplot-nox:gnuplot lowdown:lowdown
  )
  test_packages=(
    libcmocka-dev binutils:readelf clang:clang cmake:cmake g++:c++ git:git make:make xz-utils:xz
    python3 python3-gmsh python3-meshio python3-scikit-rf python3-scipy
    abigail-tools:abidiff doxygen:doxygen
  )
}

say() { printf 'maxwell2d: %s\n' "$*" >&2; }

die() {
  say "$@"
  exit 1
}

# Runs a command in a subshell that holds the lock of the build folder.
locked() (
  { mkdir -p "$build" && touch "$build/setup.lock"; } ||
    die "cannot write to $build; set M2D_BUILD_DIR to a folder of your own"
  exec 9>>"$build/setup.lock"
  flock 9 && "$@" 9>&- </dev/null >&2
)

# Runs a command with its output in a log, which is shown only if the command fails.
logged() {
  "$@" >"$build/setup.log" 2>&1 && return
  cat "$build/setup.log"
  return 1
}

missing_packages() {
  local entry installed
  # shellcheck disable=SC2016 # the fields are dpkg's
  installed=$'\n'$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "${@%:*}" 2>/dev/null || :)
  for entry; do
    [[ $entry == *:* ]] && command -v "${entry#*:}" >/dev/null && continue
    [[ $installed == *$'\n'"${entry%:*} installed"* ]] || echo "${entry%:*}"
  done
}

install_missing() {
  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qy -o DPkg::Lock::Timeout=600)
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
    apt=(sudo "${apt[@]}")
  fi
  say "installing ${missing[*]}"
  logged "${apt[@]}" update || say 'the package lists could not all be updated'
  logged "${apt[@]}" install --no-install-recommends --no-remove "${missing[@]}" ||
    die "the installation failed; as root, run: apt-get install ${missing[*]}"
}

# need_packages PACKAGE...
need_packages() {
  [[ -z ${M2D_NO_INSTALL:-} ]] && command -v apt-get >/dev/null || return 0
  locked install_missing "$@"
}

# The stamp lists what the folder was configured for: the place, the sources and the options.
configure() {
  local folder=$1 stamp=$1/configured-for options sources wanted
  # GNU ld reads all the libraries that PETSc needs, for every program. gold does not.
  if [[ -z ${CC_LD:-} ]] && command -v ld.gold >/dev/null; then local -x CC_LD=gold; fi
  read -ra options <<<"${M2D_MESON_OPTIONS:-}"
  options=(-Dexamples=enabled "${@:2}" "${options[@]}")
  sources=$(find "$root"/{lib,examples,tests} -name '*.c' | LC_ALL=C sort | cksum)
  wanted=$(printf '%s\n' "$sources" "${options[@]}")
  [[ -f $stamp && -f $folder/build.ninja ]] && ! grep -qvxFf "$stamp" <<<"$wanted" && return
  command -v meson >/dev/null || die 'meson is missing; README.md lists the dependencies'
  say "configuring $folder"
  rm -f "$stamp"
  # What an interrupted run or a moved checkout has left cannot be reconfigured.
  if ! [[ -f $folder/build.ninja ]] ||
    ! meson setup --reconfigure "${options[@]}" "$folder" "$root" >/dev/null 2>&1; then
    rm -rf "$folder/meson-private"
    logged meson setup "${options[@]}" "$folder" "$root" || die 'meson could not configure the build'
  fi
  echo "$wanted" >"$stamp"
}

compile() {
  [[ $(ninja -n -C "$@" 2>&1) == *'no work to do'* ]] && return
  say "building in $1"
  if [[ -t 2 ]]; then ninja -C "$@"; else logged ninja -C "$@"; fi || die 'the build failed'
}

configure_and_compile() {
  local options=() targets=() word
  for word in "${@:2}"; do
    if [[ $word == -D* ]]; then options+=("$word"); else targets+=("$word"); fi
  done
  configure "$1" "${options[@]}" && compile "$1" "${targets[@]}"
}

# need_build FOLDER [-DOPTION...] [TARGET...]
need_build() { locked configure_and_compile "$@"; }

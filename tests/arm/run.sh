#!/usr/bin/env bash
# Runs the cases of tests/arm/cases.py here and under emulated aarch64, and compares the results.
# Needs Debian or Ubuntu, whose Python 3 must be 3.11 or later, but not root. It installs nothing: the
# emulator, an arm64 Python and the locked wheels are unpacked into a cache folder of about 1 GB.
set -euo pipefail
cd "$(dirname "$0")/../.."

for tool in apt-get dpkg-deb; do
    command -v "$tool" >/dev/null || { echo "Error: $tool is missing; see the head of $0" >&2; exit 2; }
done
cache=${XDG_CACHE_HOME:-$HOME/.cache}/rpsfix/arm
python=$PWD/.venv/bin/python

# unpack ARCHITECTURE FOLDER APT-ARGUMENTS: apt with lists of its own, which believes that nothing is installed.
unpack() {
    local architecture=$1 target=$2 state=$cache/apt
    shift 2
    [ ! -d "$target" ] || return 0
    echo "Fetching ${*: -1} for $architecture"
    rm -rf "$state" "$target.partial"
    mkdir -p "$state"/{lists,archives}/partial
    touch "$state/status"
    # The hooks that follow an update would touch the host's own caches.
    printf '#clear APT::Update::Post-Invoke%s;\n' "" -Success >"$state/no-hooks.conf"
    local apt=(apt-get -qq -c "$state/no-hooks.conf"
        -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture"
        -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state"
        -o "APT::Sandbox::User=$(id -un)" -o APT::Install-Recommends=false)
    "${apt[@]}" update || echo "Some package lists are missing; trying with the others" >&2
    "${apt[@]}" install --yes --download-only "$@"
    for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$target.partial"; done
    rm -rf "$state"
    mv "$target.partial" "$target"
}

unpack "$(dpkg --print-architecture)" "$cache/qemu" qemu-user-static
unpack arm64 "$cache/root" libstdc++6 python3
[ -e "$cache/root/lib" ] || ln -s usr/lib "$cache/root/lib"
arm_python=("$cache/qemu/usr/bin/qemu-aarch64-static" -cpu neoverse-n1 -L "$cache/root" "$cache/root/usr/bin/python3")

# pip judges the lock file's markers by the Python that runs it.
version=$("${arm_python[@]}" -c 'import sys; print("%d.%d" % sys.version_info[:2])')
[ "$("$python" -c 'import sys; print("%d.%d" % sys.version_info[:2])')" = "$version" ] ||
    { echo "Error: .venv must have Python $version, like the arm64 packages; set PYTHON" >&2; exit 2; }
wheels=$cache/wheels-$(sha256sum envs/requirements.lock | cut -c1-12)
if [ ! -d "$wheels" ]; then
    echo "Fetching the locked wheels for aarch64"
    rm -rf "$cache"/wheels-*
    "$python" -m pip install --quiet --target "$wheels.partial" --only-binary :all: \
        --platform manylinux_2_28_aarch64 --platform manylinux_2_27_aarch64 --platform manylinux2014_aarch64 \
        --constraint envs/requirements.lock click numba pandas pydantic pyyaml scipy threadpoolctl tqdm
    mv "$wheels.partial" "$wheels"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export OPENBLAS_NUM_THREADS=1
echo "Running the cases on $(uname -m)"
"$python" -m tests.arm.cases "$scratch/here.json"
echo "Running the cases on emulated aarch64"
# An empty cache, so that the kernels are compiled for ARM in this run.
env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE PYTHONPATH="src:$wheels" XDG_CACHE_HOME="$scratch" \
    "${arm_python[@]}" -s -m tests.arm.cases "$scratch/arm.json"
"$python" -m tests.arm.compare "$scratch/here.json" "$scratch/arm.json"

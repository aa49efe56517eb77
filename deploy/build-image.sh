#!/usr/bin/env bash
# Builds the Dockerfile with no Docker engine and no image registry, as root on Debian.
# The base comes from this machine's apt sources, and the wheels from its pip as it is configured.
#
#   deploy/build-image.sh FOLDER    leaves the image `zika-dash` in a buildah store under FOLDER
set -euo pipefail

work=$(realpath -m "${1:?Name a folder to build in.}")
cd "$(dirname "$0")/.."
for tool in mmdebstrap buildah; do
  command -v $tool >/dev/null || { echo "Install $tool first: apt-get install $tool" >&2; exit 2; }
done
mkdir -p "$work"

store() {
  buildah --root "$work/store" --runroot "$work/run" --storage-driver vfs "$@"
}

if [[ ! -d $work/base ]]; then
  sources=()
  for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
    if [[ -s $file ]]; then sources+=("$file"); fi
  done
  rm -rf --one-file-system "$work/draft"
  # shellcheck disable=SC1091,SC2016
  mmdebstrap --quiet --variant=minbase --include=python3,python3-venv \
    --customize-hook='cd "$1" && rm -rf etc/apt/sources.list* etc/hostname etc/resolv.conf' \
    "$(. /etc/os-release && echo "$VERSION_CODENAME")" "$work/draft" "${sources[@]}"
  mv "$work/draft" "$work/base"
fi

# The base has the same Python as this machine's own release of Debian.
"${PYTHON:-python3}" -m pip --python /usr/bin/python3 download -qq --only-binary=:all: \
  --dest "$work/wheels" -r requirements.txt hatchling

store rm --all >/dev/null
store rmi --all --force >/dev/null
container=$(store from scratch)
store add --quiet "$container" "$work/base" /
store config --env PATH=/usr/local/bin:/usr/sbin:/usr/bin "$container"
store commit --quiet --rm --format docker "$container" zika-dash-base >/dev/null

# Only Docker's format has a place for HEALTHCHECK.
store build --isolation chroot --pull-never --format docker --tag zika-dash \
  --volume "$work/wheels:/wheels:ro" --build-arg BASE=localhost/zika-dash-base \
  --build-arg PIP_NO_INDEX=1 --build-arg PIP_FIND_LINKS=/wheels .

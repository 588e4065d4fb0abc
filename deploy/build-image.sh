#!/usr/bin/env bash
# Builds the Dockerfile with buildah on a debootstrap base, in build/images.
# The base is kept for the next run. DEBIAN_MIRROR overrides debootstrap's default.
set -euo pipefail
cd "$(dirname "$0")/.."
store=${IMAGE_STORE:-$PWD/build/images}
buildah() { command buildah --storage-driver vfs --root "$store" --runroot "$store/run" "$@"; }

if ! buildah inspect --type image relprop-base >/dev/null 2>&1; then
  container=$(buildah from scratch)
  root=$(buildah mount "$container")
  debootstrap --variant=minbase --include=python3-venv bookworm "$root" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"}
  rm -rf "$root"/var/cache/apt/archives/*.deb
  # pip in the image trusts the authorities that this machine does.
  install -D -m 644 /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/certs/ca-certificates.crt"
  buildah config --env PIP_CERT=/etc/ssl/certs/ca-certificates.crt \
    ${PIP_INDEX_URL:+--env "PIP_INDEX_URL=$PIP_INDEX_URL"} "$container"
  buildah commit --quiet --rm "$container" relprop-base
fi

# The OCI format has no health check.
buildah build --isolation chroot --pull-never --format docker \
  --build-arg BASE_IMAGE=relprop-base --tag relprop .

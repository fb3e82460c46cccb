#!/bin/sh
# Usage: dist.sh DIRECTORY/NAME.tar.gz    Packs the source tree under NAME/, the same bytes each time.
set -eu

tarball=$1
name=$(basename "$tarball" .tar.gz)
list=$tarball.files
trap 'rm -f "$list"' EXIT

if [ -e .git ]; then
  git ls-files -z > "$list"
  time=$(git log -1 --format=%ct)
else
  # An unpacked tarball: leave out what .gitignore would.
  find . \( -path ./build -o -path ./prolog -o -path ./dist -o -name target -o -name __pycache__ -o -name '.*_cache' \) -prune \
    -o ! -type d -printf '%P\0' > "$list"
  time=$(stat -c %Y Cargo.toml)
fi

LC_ALL=C sort -z -o "$list" "$list"
tar --create --file "$tarball" --use-compress-program 'gzip -9n' --transform "s|^|$name/|S" \
  --owner 0 --group 0 --numeric-owner --mode u+w,go-w,a+rX --mtime "@${SOURCE_DATE_EPOCH:-$time}" \
  --null --files-from "$list"

#!/bin/sh
# Usage: install.sh install|uninstall    `make` runs it from the top of the tree, and sets its variables.
set -eu

action=$1
prefix=${STST_PREFIX%/}
case $STST_LIBDIR in
  /*) libdir=${STST_LIBDIR%/} ;;
  *) libdir=$prefix/${STST_LIBDIR%/} ;;
esac

refuse() {
  echo "make $action: $1" >&2
  exit 1
}
case $STST_PREFIX in
  /*) ;;
  *) refuse "PREFIX must be an absolute path, not '$STST_PREFIX'" ;;
esac
case $prefix$libdir in
  *[\"\'\\\$\#\;\|\&]*) refuse "pkg-config and CMake cannot name a directory that has any of \" ' \\ \$ # ; | &" ;;
esac

# Each of these writes one file when installing and removes it when not, so the two cannot drift apart.
prepare() {
  target=$STST_DESTDIR$1
  echo "$action $target"
  rm -f "$target"
  if [ "$action" = uninstall ]; then return 1; fi
  (umask 022 && mkdir -p "$(dirname "$target")") || exit 1
}
copy() { if prepare "$3"; then install -m "$1" "$2" "$target"; fi; }
link() { if prepare "$2"; then ln -s "$1" "$target"; fi; }
fill() {
  if prepare "$2/$1"; then
    pointer_size=$(echo __SIZEOF_POINTER__ | $CC -E -P -)
    sed -e "s|@VERSION@|$VERSION|g" -e "s|@SONAME@|$SONAME|g" -e "s|@POINTER_SIZE@|$pointer_size|g" \
      -e "s|@PREFIX@|$prefix|g" -e "s|@LIBDIR@|$libdir|g" \
      -e "s|@PC_PREFIX@|$(escape "$prefix")|g" -e "s|@PC_LIBDIR@|$(escape "$pc_libdir")|g" \
      -e "s|@LIBDIR_TO_PREFIX@|$(realpath -ms --relative-to="$libdir/" "$prefix/")|g" \
      -e "s|@STATIC_NEEDS@|$STATIC_NEEDS|g" -e "s|@STATIC_FLAGS@|$(printf ' -l%s' $STATIC_NEEDS)|g" \
      "packaging/$1.in" > "$target"
    chmod 644 "$target"
  fi
}
escape() { printf %s "$1" | sed 's/ /\\\\ /g'; }

case $libdir in
  "$prefix"/*) pc_libdir='${prefix}'${libdir#"$prefix"} ;;
  *) pc_libdir=$libdir ;;
esac

for header in $(find include -type f); do copy 644 "$header" "$prefix/$header"; done
copy 755 build/libstst.so "$libdir/libstst.so.$VERSION"
link "libstst.so.$VERSION" "$libdir/$SONAME"
link "$SONAME" "$libdir/libstst.so"
copy 644 build/install/libstst.a "$libdir/libstst.a"
fill stst.pc "$libdir/pkgconfig"
fill stst-config.cmake "$libdir/cmake/stst"
fill stst-config-version.cmake "$libdir/cmake/stst"
copy 755 build/install/stst-engine "$prefix/bin/stst-engine"

# The hosts have folders of their own. What those hold depends on the build, so they are emptied whole.
pack=$prefix/share/swi-prolog/pack/stst
gprolog=$prefix/libexec/stst
wanted() { case " ${STST_HOSTS-} " in *" $1 "*) [ -e "$2" ] ;; *) false ;; esac; }
renew() {
  if [ "$action" = install ] && ! wanted "$1" "$2"; then return 1; fi
  rm -rf "$STST_DESTDIR$3"
}
relative_link() { link "$(realpath -ms --relative-to="$(dirname "$2")" "$1")" "$2"; }

if [ -e "$STST_DESTDIR$pack/Makefile" ]; then
  echo "$pack is from pack_install, and is left alone."
elif renew swi build/swi/stst4pl.so "$pack" && [ "$action" = install ]; then
  copy 644 pack.pl "$pack/pack.pl"
  for file in $(cd build/swi && find * -type f); do copy 644 "build/swi/$file" "$pack/prolog/$file"; done
fi

if renew gprolog build/stst-gprolog "$gprolog"; then
  for program in stst-gprolog stst-gplc; do
    copy 755 "build/$program" "$gprolog/$program"
    relative_link "$gprolog/$program" "$prefix/bin/$program"
  done
  copy 644 build/libstst-gprolog.a "$gprolog/libstst-gprolog.a"
  relative_link "$libdir/libstst.a" "$gprolog/libstst.a"
fi

if [ "$action" = uninstall ]; then
  rmdir "$STST_DESTDIR$libdir/cmake/stst" 2> /dev/null || true
  for folder in $(find include -mindepth 1 -depth -type d); do rmdir "$STST_DESTDIR$prefix/$folder" 2> /dev/null || true; done
elif [ -z "$STST_DESTDIR" ]; then
  echo "Programs find $SONAME after \`ldconfig\` if $libdir is a system directory; see docs/install.md if not."
fi

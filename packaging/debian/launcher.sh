#!/bin/sh
# The path is relative, so that this also runs where the package is merely unpacked.
self=$0
[ -L "$self" ] && self=$(readlink -f "$self")
case $self in
  */*) lib=${self%/*}/../lib/privet ;;
  *) lib=../lib/privet ;;
esac
exec "$lib/node" "$lib/dist/@SCRIPT@" "$@"

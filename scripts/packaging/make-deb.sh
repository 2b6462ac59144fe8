#!/bin/sh
# Usage: make-deb.sh BUILD VERSION
# Packs what `make install` installs into BUILD/mixlight_VERSION_ARCHITECTURE.deb.
set -eu
umask 022

version=$2
architecture=$(dpkg --print-architecture)
package=$(realpath "$1")/mixlight_${version}_$architecture.deb
libraries=usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
maintainer="${DEBFULLNAME:-mixlight} <${DEBEMAIL:-mixlight@example.invalid}>"
sources=$PWD/scripts/packaging

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/mixlight
docs=usr/share/doc/mixlight
${MAKE:-make} --no-print-directory install DESTDIR="$root" PREFIX=/usr BINDIR=/usr/bin \
    LIBDIR="/$libraries" INCLUDEDIR=/usr/include DATADIR=/usr/share >/dev/null
cd "$root"

strip --strip-unneeded --remove-section=.comment --remove-section=.note usr/bin/mixlight \
    "$libraries/libmixlight.so.$version" "$libraries/libmixlight.a"
gzip -9n usr/share/man/man1/mixlight.1
install -m 644 "$sources/copyright" $docs/copyright
install -D -m 644 "$sources/lintian-overrides" usr/share/lintian/overrides/mixlight
gzip -9n >$docs/changelog.gz <<END
mixlight ($version) unstable; urgency=medium

  * Package version $version.

 -- $maintainer  $(date -Ru -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END

mkdir DEBIAN
soname=$(readlink "$libraries/libmixlight.so")
echo "libmixlight ${soname##*.} mixlight (>= $version)" >DEBIAN/shlibs
echo "activate-noawait ldconfig" >DEBIAN/triggers
find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums

# dpkg-shlibdeps works only at the top of a source package.
printf 'Source: mixlight\n\nPackage: mixlight\nArchitecture: any\n' >"$work/debian/control"
linked=$(cd "$work" && dpkg-shlibdeps -O "$root/usr/bin/mixlight" \
    "$root/$libraries/libmixlight.so.$version")

cat >DEBIAN/control <<END
Package: mixlight
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk --apparent-size usr | cut -f1)
Depends: ${linked#shlibs:Depends=}, pocl-opencl-icd | opencl-icd
Suggests: bash-completion, libcjson-dev, libdeflate-dev, libopenexr-dev, ocl-icd-opencl-dev, pkg-config
Section: graphics
Priority: optional
Description: headless light baker and renderer for mixed lighting
 mixlight unwraps glTF and OBJ models, bakes lightmaps, shadowmasks and light
 probes, and renders frames in the four mixed lighting modes that Unity
 defines. It runs on any OpenCL device, and needs no GPU.
 .
 This package holds the program, the C library with its header, and example
 scenes.
END

dpkg-deb --root-owner-group --build . "$package.part" >/dev/null
mv "$package.part" "$package"
echo "$package"

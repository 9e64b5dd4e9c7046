#!/bin/sh
# Usage: check.sh install|deb|fetch SOURCE BUILD. Uses the project from outside, as a user would get it by that route.
set -eu
route=$1 source=$2 build=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

case $route in
install)
  cmake --install "$build" --prefix first
  mv first usr # it must not depend on where it was put
  ;;
deb)
  cpack --config "$build/CPackConfig.cmake" -B packages
  dpkg-deb --field packages/*.deb Depends | grep libcholmod | grep libpetsc
  dpkg-deb --extract packages/*.deb .
  ;;
fetch)
  git init --quiet repository
  cp -R "$source/CMakeLists.txt" "$source/lib" "$source/experiments" "$source/tool" "$source/tests" repository
  git -C repository add .
  git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet --message "The working tree"
  set -- "-DREPOSITORY=file://$scratch/repository" "-DCOMMIT=$(git -C repository rev-parse HEAD)"
  ;;
esac

if [ "$route" != fetch ]; then
  set -- "-DCMAKE_PREFIX_PATH=$scratch/usr"
  usr/bin/trigonometric --table-only | grep 'agree with the stored'
  printf 'SetFactory("OpenCASCADE");\nDisk(1) = {0, 0, 0, 1};\n' >disk.geo
  usr/bin/upscale build --mesh disk.geo --medium fractal -o model
  usr/bin/upscale solve model --verify -o u.png
  printf '1 3\n1 3\n' >k.txt
  usr/bin/upscale effective --medium k.txt --solver petsc | grep 'xx *| *1.5 | *1.5 |'
fi

sed -n '/^```cpp$/,/^```$/p' "$source/README.md" | grep -v '^```' >example.cpp
cmake -S "$source/tests/package" -B example "-DEXAMPLE=$scratch/example.cpp" "$@"
cmake --build example --parallel 2
example/example | grep '^225 unknowns, energy error 0\.0'

#!/bin/sh
# Usage: check.sh install|deb|fetch|pip|pip-git SOURCE BUILD. Uses the project from outside, as a user would get it by
# that route.
set -eu
route=$1 source=$2 build=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# The routes that start from the sources compile them all, and so do not optimise. Clang is twice as fast at that.
commit_a_copy() {
  export CXX="${UNOPTIMISED_CXX:-c++}"
  git init --quiet repository
  (cd "$source" && cp -R CMakeLists.txt pyproject.toml README.md LICENSE CITATION.cff cmake lib experiments tool "$scratch/repository")
  git -C repository add .
  git -C repository -c user.name=test -c user.email=test@example.invalid commit --quiet --message "The working tree"
}

try_programs() {
  usr/bin/trigonometric --table-only | grep 'agree with the stored'
  printf 'SetFactory("OpenCASCADE");\nDisk(1) = {0, 0, 0, 1};\n' >disk.geo
  usr/bin/upscale build --mesh disk.geo --medium fractal -o model
  usr/bin/upscale solve model --verify -o u.png
  printf '1 3\n1 3\n' >k.txt
  usr/bin/upscale effective --medium k.txt --solver petsc | grep 'xx *| *1.5 | *1.5 | *1.5 |'
}

configure_examples() {
  cmake -S "$source/tests/package" -B example -G Ninja -DCMAKE_UNITY_BUILD=ON "-DEXAMPLES=$source/docs/examples" "$@"
}

try_examples() {
  cmake --build example --parallel 2
  example/core | grep '^225 unknowns, energy error 0\.0'
  example/effective | grep 'K_xx is about 1\.3'
  example/wells | grep 'estimated error of'
}

try_wheel() {
  python=$source/build-conda/wheel/bin/python
  "$python" -m pip install --no-index --no-deps --no-build-isolation --target site -C cmake.build-type=None "$@"
  rm -rf repository # it must not need its sources
  export PYTHONPATH="$scratch/site"
  test -f site/metric_upscaling/py.typed
  "$python" -c 'import numpy; assert int(numpy.__version__.split(".")[0]) >= 2'
}

case $route in
install)
  cmake --install "$build" --prefix first
  mv first usr # it must not depend on where it was put
  try_programs
  configure_examples "-DCMAKE_PREFIX_PATH=$scratch/usr"
  try_examples
  example/my_method | grep 'smoothed hats'
  for program in example/release_*; do "$program"; done
  ;;
deb)
  cpack --config "$build/CPackConfig.cmake" -B packages
  dpkg-deb --field packages/*.deb Depends | grep libcholmod | grep libpetsc
  dpkg-deb --extract packages/*.deb .
  test -f usr/share/doc/metric-upscaling/copyright
  try_programs
  configure_examples "-DCMAKE_PREFIX_PATH=$scratch/usr"
  cmake --build example --target wells
  example/wells | grep 'estimated error of'
  ;;
fetch)
  commit_a_copy
  configure_examples "-DREPOSITORY=file://$scratch/repository" "-DCOMMIT=$(git -C repository rev-parse HEAD)"
  try_examples
  ;;
pip)
  commit_a_copy
  try_wheel ./repository
  "$python" -B -m pytest -q "$source/tests/python" -k 'not example and not ctrl_c'
  "$python" -c 'import metric_upscaling as mu; print(mu.effective([[1, 3], [1, 3]], solver="petsc"))' | grep 'xx *1.5 '
  ;;
pip-git) # and with none of the libraries that it can do without
  commit_a_copy
  try_wheel "git+file://$scratch/repository" -C cmake.define.CMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON
  "$python" -B -m pytest -q "$source/tests/python/test_effective.py" "$source/tests/python/test_flow.py"
  "$python" -c 'import metric_upscaling as mu; mu.effective([[1, 3], [1, 3]], solver="petsc")' 2>&1 | grep 'Install PETSc'
  printf '\211PNG\r\n\032\n' >k.png
  "$python" -c 'import metric_upscaling as mu; mu.read_grid("k.png")' 2>&1 | grep libpng-dev
  ;;
esac

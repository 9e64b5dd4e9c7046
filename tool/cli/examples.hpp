// The end of upscale --help.
#pragma once

namespace upscaling::cli {

inline constexpr const char* examples =
    R"help(It solves -div(a grad u) = g, in the plane or in space. Any consistent units will do.

First see how a file is read:
  upscale inspect --medium spe_perm.dat --layer 85 -o k.png
A pressure drop across a layer of SPE10, with five wells. Sides that are not named are closed:
  upscale solve --medium spe_perm.dat --layer 85 --boundary ymin=1 --boundary ymax=0 --source 610,1105=40 \
      --source 210,505=-10 --source 990,505=-10 --source 210,1705=-10 --source 990,1705=-10 -o u.png
Compress once, to 1%, naming where the wells will be; then solve for any rates, each with its estimated error:
  upscale build --medium layer.csv --cell-size 20,10 --boundary ymin=1 --boundary ymax=0 --source 610,1105 -o model
  upscale solve model --source 610,1105=40 --boundary ymin=2 -o u.vtu --flux q.csv
An aquifer with recharge and a well. An ESRI grid brings its size and its inactive cells; a bare array does not:
  upscale solve --medium aquifer.asc --boundary ymin=12 --load 1e-10 --source 3125,6125=-1e-3 -o head.png
  upscale solve --medium hk.ref --cell-size 250 --flip --inactive 0 --boundary ymin=12 --load 1e-5 -o head.png
A coarse model for a simulator, with the deck's wells or with others:
  upscale coarsen --medium FIELD.DATA --blocks 12,20,17 -o coarse
  upscale coarsen --medium spe_perm.dat --blocks 12,20 --cuts z=10,35,60 --well I1=30,110 --well P1=1,1 -o coarse
The effective permeability, with bounds, of a whole grid or of each of its blocks; also under mpirun:
  upscale effective --medium spe_perm.dat
  upscale effective --medium spe_perm.dat --blocks 6,22,17 -o blocks.csv
  upscale effective --medium scan.tif --map 0=0,255=1 --axes z --field flow.vti
The paper's methods, which keep u = 0 all round, beside ours; on a grid, or on a mesh that is halved three times:
  upscale study --medium layer.csv --cell-size 20,10 --coarsen 4 --out study
  upscale study --mesh layers.geo --medium "sand=100,clay=0.01" --out study

upscale COMMAND --help lists a command's options.
Exit status: 0 done, 1 a tolerance is not met, 2 bad usage or input, 3 the run fails.)help";

} // namespace upscaling::cli

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'reconstruction.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,3.83 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'reconstruction.pdf'
} else {
  set terminal pngcairo size 1560,920 font 'DejaVu Sans,11'
  set output 'reconstruction.png'
}
set multiplot layout 2,3

reset
set origin 0.0000,0.5000
set size 0.3333,0.5000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'F_1 − x'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-1.000000000000000e+00:1.000000000000000e+00]
set xtics 5.0e-01
set format x '%.10g'
set yrange [-1.000000000000000e+00:1.000000000000000e+00]
set ytics 5.0e-01
set format y '%.10g'
set palette defined (0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08')
set cbrange [-1.415182319e-01:1.415182319e-01]
set format cb '%g'
plot 'reconstruction_a.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.041666667e-02 dy=1.041666667e-02 origin=(-9.947916666666666e-01,-9.947916666666666e-01) using ($1 == 255 ? NaN : (-1.415182319e-01 + $1 * 1.114316787e-03)) with image notitle

reset
set origin 0.3333,0.5000
set size 0.3333,0.5000
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'F_2 − y'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-1.000000000000000e+00:1.000000000000000e+00]
set xtics 5.0e-01
set format x '%.10g'
set yrange [-1.000000000000000e+00:1.000000000000000e+00]
set ytics 5.0e-01
set format y '%.10g'
set palette defined (0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08')
set cbrange [-2.001720409e-01:2.001720409e-01]
set format cb '%g'
plot 'reconstruction_b.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.041666667e-02 dy=1.041666667e-02 origin=(-9.947916666666666e-01,-9.947916666666666e-01) using ($1 == 255 ? NaN : (-2.001720409e-01 + $1 * 1.576157802e-03)) with image notitle

reset
set origin 0.6667,0.5000
set size 0.3333,0.5000
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'J_h u^m'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-1.000000000000000e+00:1.000000000000000e+00]
set xtics 5.0e-01
set format x '%.10g'
set yrange [-1.000000000000000e+00:1.000000000000000e+00]
set ytics 5.0e-01
set format y '%.10g'
set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')
set cbrange [2.631667874e-05:1.368135514e-01]
set format cb '%g'
plot 'reconstruction_c.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.041666667e-02 dy=1.041666667e-02 origin=(-9.947916666666666e-01,-9.947916666666666e-01) using ($1 == 255 ? NaN : (2.631667874e-05 + $1 * 5.385324203e-04)) with image notitle

reset
set origin 0.0000,0.0000
set size 0.3333,0.5000
set label '{/:Bold (d)}' at screen 0.0000,0.5000 offset 1,-1
set title 'The error without F: u − u^m'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-1.000000000000000e+00:1.000000000000000e+00]
set xtics 5.0e-01
set format x '%.10g'
set yrange [-1.000000000000000e+00:1.000000000000000e+00]
set ytics 5.0e-01
set format y '%.10g'
set palette defined (0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08')
set cbrange [-1.397042832e-02:1.397042832e-02]
set format cb '%g'
plot 'reconstruction_d.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.041666667e-02 dy=1.041666667e-02 origin=(-9.947916666666666e-01,-9.947916666666666e-01) using ($1 == 255 ? NaN : (-1.397042832e-02 + $1 * 1.100033726e-04)) with image notitle

reset
set origin 0.3333,0.0000
set size 0.3333,0.5000
set label '{/:Bold (e)}' at screen 0.3333,0.5000 offset 1,-1
set title 'The error with F: u − J_h u^m'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-1.000000000000000e+00:1.000000000000000e+00]
set xtics 5.0e-01
set format x '%.10g'
set yrange [-1.000000000000000e+00:1.000000000000000e+00]
set ytics 5.0e-01
set format y '%.10g'
set palette defined (0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08')
set cbrange [-1.397042832e-02:1.397042832e-02]
set format cb '%g'
plot 'reconstruction_e.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.041666667e-02 dy=1.041666667e-02 origin=(-9.947916666666666e-01,-9.947916666666666e-01) using ($1 == 255 ? NaN : (-1.397042832e-02 + $1 * 1.100033726e-04)) with image notitle
unset multiplot

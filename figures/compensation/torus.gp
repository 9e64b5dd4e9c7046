# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'torus.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,5.75 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'torus.pdf'
} else {
  set terminal pngcairo size 1040,920 font 'DejaVu Sans,11'
  set output 'torus.png'
}
set multiplot layout 2,2

reset
set origin 0.0000,0.5000
set size 0.5000,0.5000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'The medium a, in log scale'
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
set cbrange [9.789670367e-02:1.717885648e+01]
set format cb '%g'
set logscale cb 10
plot 'torus_a.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : exp(-2.323842400e+00 + $1 * 2.034457383e-02)) with image notitle

reset
set origin 0.5000,0.5000
set size 0.5000,0.5000
set label '{/:Bold (b)}' at screen 0.5000,1.0000 offset 1,-1
set title '∂F_1/∂x'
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
set cbrange [0.000000000e+00:4.000000000e+00]
set format cb '%g'
plot 'torus_b.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : (0.000000000e+00 + $1 * 1.574803150e-02)) with image notitle

reset
set origin 0.0000,0.0000
set size 0.5000,0.5000
set label '{/:Bold (c)}' at screen 0.0000,0.5000 offset 1,-1
set title '∇u, first component'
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
set cbrange [-2.888974261e-01:2.888974261e-01]
set format cb '%g'
plot 'torus_c.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : (-2.888974261e-01 + $1 * 2.274782883e-03)) with image notitle

reset
set origin 0.5000,0.0000
set size 0.5000,0.5000
set label '{/:Bold (d)}' at screen 0.5000,0.5000 offset 1,-1
set title '(∇F)^{−1}∇u, first component'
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
set cbrange [-2.888974261e-01:2.888974261e-01]
set format cb '%g'
plot 'torus_d.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : (-2.888974261e-01 + $1 * 2.274782883e-03)) with image notitle
unset multiplot

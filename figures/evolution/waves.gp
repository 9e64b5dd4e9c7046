# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'waves.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,1.92 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'waves.pdf'
} else {
  set terminal pngcairo size 1560,460 font 'DejaVu Sans,11'
  set output 'waves.png'
}
set multiplot layout 1,3

reset
set origin 0.0000,0.0000
set size 0.3333,1.0000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'The fine mesh'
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
set cbrange [-1.135189875e-01:1.135189875e-01]
set format cb '%g'
plot 'waves_a.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : (-1.135189875e-01 + $1 * 8.938502949e-04)) with image notitle

reset
set origin 0.3333,0.0000
set size 0.3333,1.0000
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'FEM_ψ, 4.4% wrong'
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
set cbrange [-1.135189875e-01:1.135189875e-01]
set format cb '%g'
plot 'waves_b.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : (-1.135189875e-01 + $1 * 8.938502949e-04)) with image notitle

reset
set origin 0.6667,0.0000
set size 0.3333,1.0000
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'P1, 37.6% wrong'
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
set cbrange [-1.135189875e-01:1.135189875e-01]
set format cb '%g'
plot 'waves_c.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : (-1.135189875e-01 + $1 * 8.938502949e-04)) with image notitle
unset multiplot

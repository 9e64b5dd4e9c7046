# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'coarse_solution.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,1.92 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'coarse_solution.pdf'
} else {
  set terminal pngcairo size 1560,460 font 'DejaVu Sans,11'
  set output 'coarse_solution.png'
}
set multiplot layout 1,3

reset
set origin 0.0000,0.0000
set size 0.3333,1.0000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'u'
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
set cbrange [3.033411075e-05:1.373562395e-01]
set format cb '%g'
plot 'coarse_solution_a.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.041666667e-02 dy=1.041666667e-02 origin=(-9.947916666666666e-01,-9.947916666666666e-01) using ($1 == 255 ? NaN : (3.033411075e-05 + $1 * 5.406531709e-04)) with image notitle

reset
set origin 0.3333,0.0000
set size 0.3333,1.0000
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'u^m, linear on each coarse triangle'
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
set cbrange [4.061110051e-05:1.368544473e-01]
set format cb '%g'
plot 'coarse_solution_b.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.041666667e-02 dy=1.041666667e-02 origin=(-9.947916666666666e-01,-9.947916666666666e-01) using ($1 == 255 ? NaN : (4.061110051e-05 + $1 * 5.386371504e-04)) with image notitle

reset
set origin 0.6667,0.0000
set size 0.3333,1.0000
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'u − u^m around one coarse triangle'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-3.631297638765005e-01:-1.131297638765005e-01]
set xtics 5.0e-02
set format x '%.10g'
set yrange [-5.748961055553503e-01:-3.248961055553503e-01]
set ytics 5.0e-02
set format y '%.10g'
set palette defined (0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08')
set cbrange [-4.475946505e-03:4.475946505e-03]
set format cb '%g'
plot 'coarse_solution_c.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=1.302083333e-03 dy=1.302083333e-03 origin=(-3.624787222098338e-01,-5.742450638886837e-01) using ($1 == 255 ? NaN : (-4.475946505e-03 + $1 * 3.524367327e-05)) with image notitle, \
     'coarse_solution_c.dat' index 0 with lines lw 2 lc rgb '#000000' title ''
unset multiplot

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'medium.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,1.92 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'medium.pdf'
} else {
  set terminal pngcairo size 1560,460 font 'DejaVu Sans,11'
  set output 'medium.png'
}
set multiplot layout 1,3

reset
set origin 0.0000,0.0000
set size 0.3333,1.0000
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
set cbrange [3.922282878e-03:1.065047840e+02]
set format cb '%g'
set logscale cb 10
plot 'medium_a.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : exp(-5.541081428e+00 + $1 * 4.019398162e-02)) with image notitle

reset
set origin 0.3333,0.0000
set size 0.3333,1.0000
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'The coarse mesh'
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
plot 'medium_b.dat' index 0 with lines lw 0.6 lc rgb '#000000' title ''

reset
set origin 0.6667,0.0000
set size 0.3333,1.0000
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'Its image T^F'
set xlabel 'F_1'
set ylabel 'F_2'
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
plot 'medium_c.dat' index 0 with lines lw 0.6 lc rgb '#000000' title ''
unset multiplot

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'oscillation.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,3.00 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'oscillation.pdf'
} else {
  set terminal pngcairo size 1040,480 font 'DejaVu Sans,11'
  set output 'oscillation.png'
}
set multiplot layout 1,2

reset
set origin 0.0000,0.1250
set size 0.5000,0.8750
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'Extreme oscillation on the disk'
set xlabel 'distance'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'relative oscillation'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.1:10]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'oscillation_a.dat' index 0 with linespoints dt 3 lw 1.6 pt 4 ps 1.1 lc rgb '#D55E00' title '∇u, level 6', \
     'oscillation_a.dat' index 1 with linespoints dt 3 lw 1.6 pt 4 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 6', \
     'oscillation_a.dat' index 2 with linespoints dt 2 lw 1.6 pt 6 ps 1.1 lc rgb '#D55E00' title '∇u, level 7', \
     'oscillation_a.dat' index 3 with linespoints dt 2 lw 1.6 pt 6 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 7', \
     'oscillation_a.dat' index 4 with linespoints dt 1 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title '∇u, level 8', \
     'oscillation_a.dat' index 5 with linespoints dt 1 lw 1.6 pt 8 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 8'

reset
set origin 0.5000,0.1250
set size 0.5000,0.8750
set label '{/:Bold (b)}' at screen 0.5000,1.0000 offset 1,-1
set title 'Extreme oscillation on the torus'
set xlabel 'distance'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'relative oscillation'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.1:10]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'oscillation_b.dat' index 0 with linespoints dt 3 lw 1.6 pt 4 ps 1.1 lc rgb '#D55E00' title '∇u, level 6', \
     'oscillation_b.dat' index 1 with linespoints dt 3 lw 1.6 pt 4 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 6', \
     'oscillation_b.dat' index 2 with linespoints dt 2 lw 1.6 pt 6 ps 1.1 lc rgb '#D55E00' title '∇u, level 7', \
     'oscillation_b.dat' index 3 with linespoints dt 2 lw 1.6 pt 6 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 7', \
     'oscillation_b.dat' index 4 with linespoints dt 1 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title '∇u, level 8', \
     'oscillation_b.dat' index 5 with linespoints dt 1 lw 1.6 pt 8 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 8'

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.1167 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 4
plot keyentry with linespoints dt 3 lw 1.6 pt 4 ps 1.1 lc rgb '#D55E00' title '∇u, level 6', \
     keyentry with linespoints dt 3 lw 1.6 pt 4 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 6', \
     keyentry with linespoints dt 2 lw 1.6 pt 6 ps 1.1 lc rgb '#D55E00' title '∇u, level 7', \
     keyentry with linespoints dt 2 lw 1.6 pt 6 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 7', \
     keyentry with linespoints dt 1 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title '∇u, level 8', \
     keyentry with linespoints dt 1 lw 1.6 pt 8 ps 1.1 lc rgb '#0072B2' title '(∇F)^{−1}∇u, level 8', \
     2 notitle
unset multiplot

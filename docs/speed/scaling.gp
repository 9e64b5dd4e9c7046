# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'scaling.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 5.82,4.16 font 'DejaVu Sans,11'
  set output 'scaling.pdf'
} else {
  set terminal pngcairo size 640,458 font 'DejaVu Sans,11'
  set output 'scaling.png'
}
set multiplot layout 1,1

reset
set origin 0.0000,0.0830
set size 1.0000,0.9170
set title 'Time against size, on one thread'
set xlabel 'fine nodes, N'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'seconds'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.001:100]
set grid lt 1 lc rgb '#e8e8e8'
set errorbars 0
set pointintervalbox 0
set rmargin 3
unset key
set label 'N' at 1.05062e+06,0.966238 right offset -1,-1.6 textcolor rgb '#777777'
plot 'scaling.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'bare CHOLMOD', \
     'scaling.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#D55E00' title 'one operator', \
     'scaling.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'the whole table', \
     'scaling.dat' index 3 with lines dt 3 lw 1.6 lc rgb '#777777' title ''

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.0742 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 3
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'bare CHOLMOD', \
     keyentry with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#D55E00' title 'one operator', \
     keyentry with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'the whole table', \
     2 notitle
unset multiplot

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'accuracy.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 9.45,4.36 font 'DejaVu Sans,11'
  set output 'accuracy.pdf'
} else {
  set terminal pngcairo size 1040,480 font 'DejaVu Sans,11'
  set output 'accuracy.png'
}
set multiplot layout 1,2

reset
set origin 0.0000,0.1250
set size 0.5000,0.8750
set title 'Coarse in and out'
set xlabel 'microseconds per load'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'relative L2 error at the coarse nodes'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:0.1]
set grid lt 1 lc rgb '#e8e8e8'
set errorbars 0
set pointintervalbox 0
set rmargin 3
unset key
plot 'accuracy_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'accuracy_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'accuracy_a.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'accuracy_a.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'accuracy_a.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'accuracy_a.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'accuracy_a.dat' index 6 with lines dt 2 lw 1.6 lc rgb '#D55E00' title 'fine solve'

reset
set origin 0.5000,0.1250
set size 0.5000,0.8750
set title 'Fine in and out, in batches of 16'
set xlabel 'microseconds per load'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'relative energy error on the fine mesh'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.01:1]
set grid lt 1 lc rgb '#e8e8e8'
set errorbars 0
set pointintervalbox 0
set rmargin 3
unset key
plot 'accuracy_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'accuracy_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'accuracy_b.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'accuracy_b.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'accuracy_b.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'accuracy_b.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'accuracy_b.dat' index 6 with lines dt 2 lw 1.6 lc rgb '#D55E00' title 'fine solve'

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.1167 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 4
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     keyentry with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     keyentry with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     keyentry with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     keyentry with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     keyentry with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     keyentry with lines dt 2 lw 1.6 lc rgb '#D55E00' title 'fine solve', \
     2 notitle
unset multiplot

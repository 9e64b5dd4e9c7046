# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'mild.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 4.57,3.27 font 'DejaVu Sans,11' fontscale 0.514 linewidth 0.514 pointscale 0.514
  set output 'mild.pdf'
} else {
  set terminal pngcairo size 640,458 font 'DejaVu Sans,11'
  set output 'mild.png'
}
set multiplot layout 1,1

reset
set origin 0.0000,0.0830
set size 1.0000,0.9170
set title 'H1 error in three dimensions'
set xlabel 'coarse mesh size h'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'relative error'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.01:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
set label 'h, the theorem' at 0.235702,0.101581 center offset 0,-1.1 textcolor rgb '#777777'
plot 'mild.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'mild.dat' index 1 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'mild.dat' index 2 with lines dt 3 lw 1.6 lc rgb '#777777' title ''

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.0742 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 3
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     keyentry with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     2 notitle
unset multiplot

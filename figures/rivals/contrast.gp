# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'contrast.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 4.57,4.06 font 'DejaVu Sans,11' fontscale 0.514 linewidth 0.514 pointscale 0.514
  set output 'contrast.pdf'
} else {
  set terminal pngcairo size 640,568 font 'DejaVu Sans,11'
  set output 'contrast.png'
}
set multiplot layout 1,1

reset
set origin 0.0000,0.2606
set size 1.0000,0.7394
set title 'Channels and inclusions'
set xlabel 'contrast'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'energy error for the tilted load'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.001:1000]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'contrast.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ (49)', \
     'contrast.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ (49)', \
     'contrast.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM (49)', \
     'contrast.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM (49)', \
     'contrast.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM (49)', \
     'contrast.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F (49)', \
     'contrast.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1 (49)', \
     'contrast.dat' index 7 with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM (49)', \
     'contrast.dat' index 8 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD (49)', \
     'contrast.dat' index 9 with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours) (49)', \
     'contrast.dat' index 10 with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (128)', \
     'contrast.dat' index 11 with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (384)'

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.2535 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 3
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ (49)', \
     keyentry with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ (49)', \
     keyentry with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM (49)', \
     keyentry with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM (49)', \
     keyentry with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM (49)', \
     keyentry with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F (49)', \
     keyentry with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1 (49)', \
     keyentry with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM (49)', \
     keyentry with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD (49)', \
     keyentry with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours) (49)', \
     keyentry with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (128)', \
     keyentry with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (384)', \
     2 notitle
unset multiplot

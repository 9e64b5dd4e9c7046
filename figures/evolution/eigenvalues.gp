# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'eigenvalues.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,3.75 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'eigenvalues.pdf'
} else {
  set terminal pngcairo size 1560,900 font 'DejaVu Sans,11'
  set output 'eigenvalues.png'
}
set multiplot layout 2,3

reset
set origin 0.0000,0.5333
set size 0.3333,0.4667
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'The trigonometric medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'error of ten eigenvalues'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'eigenvalues_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'eigenvalues_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'eigenvalues_a.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'eigenvalues_a.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'eigenvalues_a.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'eigenvalues_a.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'eigenvalues_a.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'eigenvalues_a.dat' index 7 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD'

reset
set origin 0.3333,0.5333
set size 0.3333,0.4667
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'The channel medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'error of ten eigenvalues'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.001:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'eigenvalues_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'eigenvalues_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'eigenvalues_b.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'eigenvalues_b.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'eigenvalues_b.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'eigenvalues_b.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'eigenvalues_b.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'eigenvalues_b.dat' index 7 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD'

reset
set origin 0.6667,0.5333
set size 0.3333,0.4667
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'The fourier medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'error of ten eigenvalues'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.01:10]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'eigenvalues_c.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'eigenvalues_c.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'eigenvalues_c.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'eigenvalues_c.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'eigenvalues_c.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'eigenvalues_c.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'eigenvalues_c.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'eigenvalues_c.dat' index 7 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD'

reset
set origin 0.0000,0.0667
set size 0.3333,0.4667
set label '{/:Bold (d)}' at screen 0.0000,0.5333 offset 1,-1
set title 'The fractal medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'error of ten eigenvalues'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'eigenvalues_d.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'eigenvalues_d.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'eigenvalues_d.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'eigenvalues_d.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'eigenvalues_d.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'eigenvalues_d.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'eigenvalues_d.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'eigenvalues_d.dat' index 7 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD'

reset
set origin 0.3333,0.0667
set size 0.3333,0.4667
set label '{/:Bold (e)}' at screen 0.3333,0.5333 offset 1,-1
set title 'The percolation medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'error of ten eigenvalues'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:10]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'eigenvalues_e.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'eigenvalues_e.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'eigenvalues_e.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'eigenvalues_e.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'eigenvalues_e.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'eigenvalues_e.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'eigenvalues_e.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'eigenvalues_e.dat' index 7 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD'

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.0622 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 6
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     keyentry with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     keyentry with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     keyentry with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     keyentry with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     keyentry with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     keyentry with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     keyentry with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD', \
     2 notitle
unset multiplot

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'sweep.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,3.00 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'sweep.pdf'
} else {
  set terminal pngcairo size 1040,480 font 'DejaVu Sans,11'
  set output 'sweep.png'
}
set multiplot layout 1,2

reset
set origin 0.0000,0.1250
set size 0.5000,0.8750
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'Condition number'
set xlabel 'coarse level, −log_2(h/h_0)'
set xtics 1
set ylabel 'largest over smallest singular value'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [1:10000]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
set label 'h^{−2}' at 3,51.0013 center offset 0,-1.1 textcolor rgb '#777777'
plot 'sweep_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'sweep_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'sweep_a.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'sweep_a.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'sweep_a.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'sweep_a.dat' index 5 with lines dt 3 lw 1.6 lc rgb '#777777' title ''

reset
set origin 0.5000,0.1250
set size 0.5000,0.8750
set label '{/:Bold (b)}' at screen 0.5000,1.0000 offset 1,-1
set title 'L1 error on the coarse mesh'
set xlabel 'coarse level, −log_2(h/h_0)'
set xtics 1
set ylabel 'relative error'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [1e-05:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
set label 'h^2' at 3,0.000466437 center offset 0,-1.1 textcolor rgb '#777777'
plot 'sweep_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'sweep_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'sweep_b.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'sweep_b.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'sweep_b.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'sweep_b.dat' index 5 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' title '', \
     'sweep_b.dat' index 6 with points pt 2 ps 1.3 lw 2.5 lc rgb '#0072B2' title '', \
     'sweep_b.dat' index 7 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#E69F00' title '', \
     'sweep_b.dat' index 8 with points pt 2 ps 1.3 lw 2.5 lc rgb '#E69F00' title '', \
     'sweep_b.dat' index 9 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#009E73' title '', \
     'sweep_b.dat' index 10 with points pt 2 ps 1.3 lw 2.5 lc rgb '#009E73' title '', \
     'sweep_b.dat' index 11 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#CC79A7' title '', \
     'sweep_b.dat' index 12 with points pt 2 ps 1.3 lw 2.5 lc rgb '#CC79A7' title '', \
     'sweep_b.dat' index 13 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#000000' title '', \
     'sweep_b.dat' index 14 with points pt 2 ps 1.3 lw 2.5 lc rgb '#000000' title '', \
     'sweep_b.dat' index 15 with lines dt 3 lw 1.6 lc rgb '#777777' title ''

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
     keyentry with lines dt 1 lw 0.8 lc rgb '#777777' title 'range of 39 draws', \
     keyentry with points pt 2 ps 1.3 lw 2.5 lc rgb '#777777' title 'the paper', \
     2 notitle
unset multiplot

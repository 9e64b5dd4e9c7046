# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'sweep.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 9.45,4.55 font 'DejaVu Sans,11'
  set output 'sweep.pdf'
} else {
  set terminal pngcairo size 1040,500 font 'DejaVu Sans,11'
  set output 'sweep.png'
}
set multiplot layout 1,2

reset
set origin 0.0000,0.0000
set size 0.5000,1.0000
set title 'Condition number'
set xlabel 'coarse level, −log_2(h/h_0)'
set xtics 1
set ylabel 'largest over smallest singular value'
set logscale y
set format y '10^{%L}'
set grid lt 1 lc rgb '#e8e8e8'
set errorbars 0
set bmargin 8
set rmargin 3
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 3
plot 'sweep_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'sweep_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'sweep_a.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'sweep_a.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'sweep_a.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'sweep_a.dat' index 5 with lines dt 3 lw 1.5 lc rgb '#777777' title 'h^{−2}'

reset
set origin 0.5000,0.0000
set size 0.5000,1.0000
set title 'L1 error on the coarse mesh'
set xlabel 'coarse level, −log_2(h/h_0)'
set xtics 1
set ylabel 'relative error'
set logscale y 2
set format y '2^{%L}'
set grid lt 1 lc rgb '#e8e8e8'
set errorbars 0
set bmargin 8
set rmargin 3
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 3
plot 'sweep_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'sweep_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'sweep_b.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'sweep_b.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'sweep_b.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'sweep_b.dat' index 5 with lines dt 3 lw 1.5 lc rgb '#777777' title 'h', \
     'sweep_b.dat' index 6 with lines dt 5 lw 1.5 lc rgb '#777777' title 'h^2'
unset multiplot

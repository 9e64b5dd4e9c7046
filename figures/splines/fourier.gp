# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'fourier.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 9.45,9.09 font 'DejaVu Sans,11'
  set output 'fourier.pdf'
} else {
  set terminal pngcairo size 1040,1000 font 'DejaVu Sans,11'
  set output 'fourier.png'
}
set multiplot layout 2,2

reset
set origin 0.0000,0.5000
set size 0.5000,0.5000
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
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'fourier_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_a.dat' index 2 with lines dt 3 lw 1.5 lc rgb '#777777' title 'h^{−2}', \
     'fourier_a.dat' index 3 with linespoints dt 2 lw 1.6 pt 14 ps 1.1 lc rgb '#D55E00' title 'splines, scaled'

reset
set origin 0.5000,0.5000
set size 0.5000,0.5000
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
plot 'fourier_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_b.dat' index 2 with lines dt 3 lw 1.5 lc rgb '#777777' title 'h', \
     'fourier_b.dat' index 3 with lines dt 5 lw 1.5 lc rgb '#777777' title 'h^2'

reset
set origin 0.0000,0.0000
set size 0.5000,0.5000
set title 'L1 error on the fine mesh'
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
plot 'fourier_c.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_c.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_c.dat' index 2 with lines dt 3 lw 1.5 lc rgb '#777777' title 'h', \
     'fourier_c.dat' index 3 with lines dt 5 lw 1.5 lc rgb '#777777' title 'h^2'

reset
set origin 0.5000,0.0000
set size 0.5000,0.5000
set title 'L1 error on the fine mesh'
set xlabel 'unknowns, N'
set logscale x
set format x '10^{%L}'
set ylabel 'relative error'
set logscale y 2
set format y '2^{%L}'
set grid lt 1 lc rgb '#e8e8e8'
set errorbars 0
set bmargin 8
set rmargin 3
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 3
plot 'fourier_d.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_d.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_d.dat' index 2 with lines dt 3 lw 1.5 lc rgb '#777777' title 'N^{−1}'
unset multiplot

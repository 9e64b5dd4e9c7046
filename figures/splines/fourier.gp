# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'fourier.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,5.62 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'fourier.pdf'
} else {
  set terminal pngcairo size 1040,900 font 'DejaVu Sans,11'
  set output 'fourier.png'
}
set multiplot layout 2,2

reset
set origin 0.0000,0.5333
set size 0.5000,0.4667
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'Condition number'
set xlabel 'coarse level, −log_2(h/h_0)'
set xtics 1
set ylabel 'largest over smallest singular value'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [1:1000000000000]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
set label 'h^{−2}' at 2.5,22.9491 center offset 0,-1.1 textcolor rgb '#777777'
plot 'fourier_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_a.dat' index 2 with lines dt 3 lw 1.6 lc rgb '#777777' title '', \
     'fourier_a.dat' index 3 with linespoints dt 2 lw 1.6 pt 14 ps 1.1 lc rgb '#D55E00' title 'splines, scaled'

reset
set origin 0.5000,0.5333
set size 0.5000,0.4667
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
set label 'h^2' at 2.5,0.000670375 center offset 0,-1.1 textcolor rgb '#777777'
plot 'fourier_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_b.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' title '', \
     'fourier_b.dat' index 3 with points pt 2 ps 1.3 lw 2.5 lc rgb '#0072B2' title '', \
     'fourier_b.dat' index 4 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#D55E00' title '', \
     'fourier_b.dat' index 5 with points pt 2 ps 1.3 lw 2.5 lc rgb '#D55E00' title '', \
     'fourier_b.dat' index 6 with lines dt 3 lw 1.6 lc rgb '#777777' title ''

reset
set origin 0.0000,0.0667
set size 0.5000,0.4667
set label '{/:Bold (c)}' at screen 0.0000,0.5333 offset 1,-1
set title 'L1 error on the fine mesh'
set xlabel 'coarse level, −log_2(h/h_0)'
set xtics 1
set ylabel 'relative error'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
set label 'h^2' at 2.5,0.00131382 center offset 0,-1.1 textcolor rgb '#777777'
plot 'fourier_c.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_c.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_c.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' title '', \
     'fourier_c.dat' index 3 with points pt 2 ps 1.3 lw 2.5 lc rgb '#0072B2' title '', \
     'fourier_c.dat' index 4 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#D55E00' title '', \
     'fourier_c.dat' index 5 with points pt 2 ps 1.3 lw 2.5 lc rgb '#D55E00' title '', \
     'fourier_c.dat' index 6 with lines dt 3 lw 1.6 lc rgb '#777777' title ''

reset
set origin 0.5000,0.0667
set size 0.5000,0.4667
set label '{/:Bold (d)}' at screen 0.5000,0.5333 offset 1,-1
set title 'L1 error on the fine mesh'
set xlabel 'unknowns, N'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'relative error'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
set label 'N^{−1}' at 93,0.00553784 center offset 0,-1.1 textcolor rgb '#777777'
plot 'fourier_d.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'fourier_d.dat' index 1 with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     'fourier_d.dat' index 2 with lines dt 3 lw 1.6 lc rgb '#777777' title ''

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.0622 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 4
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     keyentry with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     keyentry with linespoints dt 2 lw 1.6 pt 14 ps 1.1 lc rgb '#D55E00' title 'splines, scaled', \
     keyentry with lines dt 1 lw 0.8 lc rgb '#777777' title 'range of 39 draws', \
     keyentry with points pt 2 ps 1.3 lw 2.5 lc rgb '#777777' title 'the paper', \
     2 notitle
unset multiplot

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'verdicts.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,3.00 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'verdicts.pdf'
} else {
  set terminal pngcairo size 1040,480 font 'DejaVu Sans,11'
  set output 'verdicts.png'
}
set multiplot layout 1,2

reset
set origin 0.0000,0.1250
set size 0.5000,0.8750
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'As printed'
set xlabel ''
set xrange [-0.5:6.5]
set xtics rotate by 35 right ()
set xtics add ('trigonometric' 0)
set xtics add ('channel, fitted width' 1)
set xtics add ('Fourier' 2)
set xtics add ('fractal' 3)
set xtics add ('percolation' 4)
set xtics add ('Fourier, square' 5)
set xtics add ('percolation, square' 6)
set ylabel 'our error over the paper''s'
set logscale y 2
set format y '2^{%L}'
set yrange [0.03125:32]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'verdicts_a.dat' index 0 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'verdicts_a.dat' index 0 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'FEM_ψ', \
     'verdicts_a.dat' index 1 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#E69F00' notitle, 'verdicts_a.dat' index 1 using 1:2 with points pt 5 ps 1 lc rgb '#E69F00' title 'FEM_ξ', \
     'verdicts_a.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#009E73' notitle, 'verdicts_a.dat' index 2 using 1:2 with points pt 9 ps 1 lc rgb '#009E73' title 'MBFEM', \
     'verdicts_a.dat' index 3 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#CC79A7' notitle, 'verdicts_a.dat' index 3 using 1:2 with points pt 13 ps 1 lc rgb '#CC79A7' title 'FVM', \
     'verdicts_a.dat' index 4 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#000000' notitle, 'verdicts_a.dat' index 4 using 1:2 with points pt 4 ps 1 lc rgb '#000000' title 'LFEM', \
     'verdicts_a.dat' index 5 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#D55E00' notitle, 'verdicts_a.dat' index 5 using 1:2 with points pt 15 ps 1 lc rgb '#D55E00' title 'splines', \
     'verdicts_a.dat' index 6 with lines dt 2 lw 1.6 lc rgb '#777777' title ''

reset
set origin 0.5000,0.1250
set size 0.5000,0.8750
set label '{/:Bold (b)}' at screen 0.5000,1.0000 offset 1,-1
set title 'As reconstructed'
set xlabel ''
set xrange [-0.5:6.5]
set xtics rotate by 35 right ()
set xtics add ('trigonometric' 0)
set xtics add ('channel, fitted width' 1)
set xtics add ('Fourier' 2)
set xtics add ('fractal' 3)
set xtics add ('percolation' 4)
set xtics add ('Fourier, square' 5)
set xtics add ('percolation, square' 6)
set ylabel 'our error over the paper''s'
set logscale y 2
set format y '2^{%L}'
set yrange [0.03125:32]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'verdicts_b.dat' index 0 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'verdicts_b.dat' index 0 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'FEM_ψ', \
     'verdicts_b.dat' index 1 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#E69F00' notitle, 'verdicts_b.dat' index 1 using 1:2 with points pt 5 ps 1 lc rgb '#E69F00' title 'FEM_ξ', \
     'verdicts_b.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#009E73' notitle, 'verdicts_b.dat' index 2 using 1:2 with points pt 9 ps 1 lc rgb '#009E73' title 'MBFEM', \
     'verdicts_b.dat' index 3 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#CC79A7' notitle, 'verdicts_b.dat' index 3 using 1:2 with points pt 13 ps 1 lc rgb '#CC79A7' title 'FVM', \
     'verdicts_b.dat' index 4 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#000000' notitle, 'verdicts_b.dat' index 4 using 1:2 with points pt 4 ps 1 lc rgb '#000000' title 'LFEM', \
     'verdicts_b.dat' index 5 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#D55E00' notitle, 'verdicts_b.dat' index 5 using 1:2 with points pt 15 ps 1 lc rgb '#D55E00' title 'splines', \
     'verdicts_b.dat' index 6 with lines dt 2 lw 1.6 lc rgb '#777777' title ''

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
     keyentry with linespoints dt 1 lw 1.6 pt 15 ps 1.1 lc rgb '#D55E00' title 'splines', \
     2 notitle
unset multiplot

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'rings_contrast.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,2.86 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'rings_contrast.pdf'
} else {
  set terminal pngcairo size 1040,458 font 'DejaVu Sans,11'
  set output 'rings_contrast.png'
}
set multiplot layout 1,2

reset
set origin 0.0000,0.0830
set size 0.5000,0.9170
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'Where F is inverted'
set xlabel 'contrast'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'volume with det ∇F < 0'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'rings_contrast_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'coarser mesh', \
     'rings_contrast_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#D55E00' title 'finer mesh'

reset
set origin 0.5000,0.0830
set size 0.5000,0.9170
set label '{/:Bold (b)}' at screen 0.5000,1.0000 offset 1,-1
set title 'The Cordes parameter; stable below 1'
set xlabel 'contrast'
set logscale x
set format x '10^{%L}'
set mxtics 10
set ylabel 'β_σ'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'rings_contrast_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'coarser mesh', \
     'rings_contrast_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#D55E00' title 'finer mesh'

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.0742 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 4
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'coarser mesh', \
     keyentry with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#D55E00' title 'finer mesh', \
     2 notitle
unset multiplot

# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'exit_times.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,4.17 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'exit_times.pdf'
} else {
  set terminal pngcairo size 1560,1000 font 'DejaVu Sans,11'
  set output 'exit_times.png'
}
set multiplot layout 2,3

reset
set origin 0.0000,0.5000
set size 0.3333,0.5000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'The constant medium'
set xlabel 'start (x, 0)'
set ylabel 'mean exit time'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'exit_times_a.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#777777' title 'fine solution', \
     'exit_times_a.dat' index 1 with points pt 12 ps 0.9 lw 1.6 lc rgb '#CC79A7' title 'coarse solve', \
     'exit_times_a.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'exit_times_a.dat' index 2 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'walk, as given, ±2 s.e.'

reset
set origin 0.3333,0.5000
set size 0.3333,0.5000
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'The trigonometric medium'
set xlabel 'start (x, 0)'
set ylabel 'mean exit time'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'exit_times_b.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#777777' title 'fine solution', \
     'exit_times_b.dat' index 1 with points pt 12 ps 0.9 lw 1.6 lc rgb '#CC79A7' title 'coarse solve', \
     'exit_times_b.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'exit_times_b.dat' index 2 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'walk, clipped, ±2 s.e.'

reset
set origin 0.6667,0.5000
set size 0.3333,0.5000
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'The channel medium'
set xlabel 'start (x, 0)'
set ylabel 'mean exit time'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'exit_times_c.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#777777' title 'fine solution', \
     'exit_times_c.dat' index 1 with points pt 12 ps 0.9 lw 1.6 lc rgb '#CC79A7' title 'coarse solve', \
     'exit_times_c.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'exit_times_c.dat' index 2 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'walk, clipped, ±2 s.e.'

reset
set origin 0.0000,0.0000
set size 0.3333,0.5000
set label '{/:Bold (d)}' at screen 0.0000,0.5000 offset 1,-1
set title 'The fourier medium'
set xlabel 'start (x, 0)'
set ylabel 'mean exit time'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'exit_times_d.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#777777' title 'fine solution', \
     'exit_times_d.dat' index 1 with points pt 12 ps 0.9 lw 1.6 lc rgb '#CC79A7' title 'coarse solve', \
     'exit_times_d.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'exit_times_d.dat' index 2 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'walk, clipped, ±2 s.e.'

reset
set origin 0.3333,0.0000
set size 0.3333,0.5000
set label '{/:Bold (e)}' at screen 0.3333,0.5000 offset 1,-1
set title 'The fractal medium'
set xlabel 'start (x, 0)'
set ylabel 'mean exit time'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'exit_times_e.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#777777' title 'fine solution', \
     'exit_times_e.dat' index 1 with points pt 12 ps 0.9 lw 1.6 lc rgb '#CC79A7' title 'coarse solve', \
     'exit_times_e.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'exit_times_e.dat' index 2 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'walk, clipped, ±2 s.e.'

reset
set origin 0.6667,0.0000
set size 0.3333,0.5000
set label '{/:Bold (f)}' at screen 0.6667,0.5000 offset 1,-1
set title 'The percolation medium'
set xlabel 'start (x, 0)'
set ylabel 'mean exit time'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'exit_times_f.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#777777' title 'fine solution', \
     'exit_times_f.dat' index 1 with points pt 12 ps 0.9 lw 1.6 lc rgb '#CC79A7' title 'coarse solve', \
     'exit_times_f.dat' index 2 using 1:3:(0):($4-$3) with vectors nohead lw 1.2 lc rgb '#0072B2' notitle, 'exit_times_f.dat' index 2 using 1:2 with points pt 7 ps 1 lc rgb '#0072B2' title 'walk, clipped, ±2 s.e.'
unset multiplot

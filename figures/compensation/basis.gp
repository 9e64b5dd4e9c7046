# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'basis.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,5.75 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'basis.pdf'
} else {
  set terminal pngcairo size 1040,920 font 'DejaVu Sans,11'
  set output 'basis.png'
}
set multiplot layout 2,2

reset
set origin 0.0000,0.5000
set size 0.5000,0.5000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'φ_i'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-5.224475533879094e-01:-2.244755338790932e-02]
set xtics 1.0e-01
set format x '%.10g'
set yrange [-7.827465784244585e-01:-2.827465784244585e-01]
set ytics 1.0e-01
set format y '%.10g'
set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')
set cbrange [0.000000000e+00:9.863106486e-01]
set format cb '%g'
plot 'basis_a.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=2.604166667e-03 dy=2.604166667e-03 origin=(-5.211454700545760e-01,-7.814444950911251e-01) using ($1 == 255 ? NaN : (0.000000000e+00 + $1 * 3.883112790e-03)) with image notitle

reset
set origin 0.5000,0.5000
set size 0.5000,0.5000
set label '{/:Bold (b)}' at screen 0.5000,1.0000 offset 1,-1
set title 'ψ_i = φ_i∘F'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-5.224475533879094e-01:-2.244755338790932e-02]
set xtics 1.0e-01
set format x '%.10g'
set yrange [-7.827465784244585e-01:-2.827465784244585e-01]
set ytics 1.0e-01
set format y '%.10g'
set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')
set cbrange [0.000000000e+00:9.713982574e-01]
set format cb '%g'
plot 'basis_b.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=2.604166667e-03 dy=2.604166667e-03 origin=(-5.211454700545760e-01,-7.814444950911251e-01) using ($1 == 255 ? NaN : (0.000000000e+00 + $1 * 3.824402588e-03)) with image notitle

reset
set origin 0.0000,0.0000
set size 0.5000,0.5000
set label '{/:Bold (c)}' at screen 0.0000,0.5000 offset 1,-1
set title 'ξ_i'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-5.224475533879094e-01:-2.244755338790932e-02]
set xtics 1.0e-01
set format x '%.10g'
set yrange [-7.827465784244585e-01:-2.827465784244585e-01]
set ytics 1.0e-01
set format y '%.10g'
set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')
set cbrange [-2.423582472e-01:9.736832905e-01]
set format cb '%g'
plot 'basis_c.pgm' binary skip=15 array=(192,192) format='%uchar' flipy dx=2.604166667e-03 dy=2.604166667e-03 origin=(-5.211454700545760e-01,-7.814444950911251e-01) using ($1 == 255 ? NaN : (-2.423582472e-01 + $1 * 4.787565109e-03)) with image notitle

reset
set origin 0.5000,0.0000
set size 0.5000,0.5000
set label '{/:Bold (d)}' at screen 0.5000,0.5000 offset 1,-1
set title 'Supports'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 6
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-5.224475533879094e-01:-2.244755338790932e-02]
set xtics 1.0e-01
set format x '%.10g'
set yrange [-7.827465784244585e-01:-2.827465784244585e-01]
set ytics 1.0e-01
set format y '%.10g'
plot 'basis_d.dat' index 0 with lines lw 0.6 lc rgb '#777777' title '', \
     'basis_d.dat' index 1 with lines lw 2 lc rgb '#E69F00' title 'φ_i and ξ_i', \
     'basis_d.dat' index 2 with lines lw 2 lc rgb '#0072B2' title 'ψ_i'
unset multiplot

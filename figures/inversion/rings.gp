# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'rings.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,2.88 font 'DejaVu Sans,11' fontscale 0.450 linewidth 0.450 pointscale 0.450
  set output 'rings.pdf'
} else {
  set terminal pngcairo size 1040,460 font 'DejaVu Sans,11'
  set output 'rings.png'
}
set multiplot layout 1,2

reset
set origin 0.0000,0.0000
set size 0.5000,1.0000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'The rings'
set parametric
set urange [0:2*pi]
set vrange [0:2*pi]
set samples 60
set isosamples 60,24
set view 62,25,1.1
set view equal xyz
set xyplane at -1
set xrange [-1:1]
set yrange [-1:1]
set zrange [-1:1]
set xlabel 'x'
set ylabel 'y'
set zlabel 'z'
set xtics 1
set ytics 1
set ztics 1
set border 895
unset colorbox
set pm3d depthorder lighting primary 0.5 specular 0.2
set palette defined (0 '#009E73', 1 '#CC79A7')
set cbrange [0:1]
r(v) = 0.5 + 0.1 * cos(v)
splot '++' using (r($2) * cos($1) - 0.25):(r($2) * sin($1)):(0.1 * sin($2)):(0) with pm3d notitle, \
      '++' using (r($2) * cos($1) + 0.25):(0.1 * sin($2)):(r($2) * sin($1)):(1) with pm3d notitle

reset
set origin 0.5000,0.0000
set size 0.5000,1.0000
set label '{/:Bold (b)}' at screen 0.5000,1.0000 offset 1,-1
set title '∛(det ∇F) in the plane z = 0'
set xlabel 'x'
set ylabel 'y'
set size ratio 1
set tics out nomirror scale 0.5
set lmargin 9
set rmargin 6
set tmargin 2.5
set bmargin 4
set key below center horizontal Left reverse samplen 2 width 2
set xrange [-1.000000000000000e+00:1.000000000000000e+00]
set xtics 5.0e-01
set format x '%.10g'
set yrange [-1.000000000000000e+00:1.000000000000000e+00]
set ytics 5.0e-01
set format y '%.10g'
set palette defined (0 '#08306b', 1 '#4393c3', 2 '#f3f0ea', 3 '#e08214', 4 '#7f3b08')
set cbrange [-1.631879258e+00:1.631879258e+00]
set format cb '%g'
plot 'rings_b.pgm' binary skip=15 array=(256,256) format='%uchar' flipy dx=7.812500000e-03 dy=7.812500000e-03 origin=(-9.960937500000000e-01,-9.960937500000000e-01) using ($1 == 255 ? NaN : (-1.631879258e+00 + $1 * 1.284944297e-02)) with image notitle
unset multiplot

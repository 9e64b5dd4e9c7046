# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'multifractal.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,4.17 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'multifractal.pdf'
} else {
  set terminal pngcairo size 1560,1000 font 'DejaVu Sans,11'
  set output 'multifractal.png'
}
set multiplot layout 2,3

reset
set origin 0.0000,0.5000
set size 0.3333,0.5000
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'The harmonic coordinate'
set xlabel 'x'
set ylabel 'F = μ_+[0, x]'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 3
plot 'multifractal_a.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#0072B2' title 'binomial', \
     'multifractal_a.dat' index 1 with lines dt 1 lw 1.6 lc rgb '#D55E00' title 'smooth, ρ = 2', \
     'multifractal_a.dat' index 2 with lines dt 1 lw 1.6 lc rgb '#009E73' title 'smooth, ρ = 3'

reset
set origin 0.3333,0.5000
set size 0.3333,0.5000
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'The measure that carries the load'
set xlabel 'x'
set ylabel 'μ_−[0, x]'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 3
plot 'multifractal_b.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#0072B2' title 'binomial', \
     'multifractal_b.dat' index 1 with lines dt 1 lw 1.6 lc rgb '#D55E00' title 'smooth, ρ = 2', \
     'multifractal_b.dat' index 2 with lines dt 1 lw 1.6 lc rgb '#009E73' title 'smooth, ρ = 3'

reset
set origin 0.6667,0.5000
set size 0.3333,0.5000
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'The scaled solution'
set xlabel 'x'
set ylabel 'D·w ≈ ψ'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 3
plot 'multifractal_c.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#0072B2' title 'binomial', \
     'multifractal_c.dat' index 1 with lines dt 1 lw 1.6 lc rgb '#D55E00' title 'smooth, ρ = 2', \
     'multifractal_c.dat' index 2 with lines dt 1 lw 1.6 lc rgb '#009E73' title 'smooth, ρ = 3'

reset
set origin 0.0000,0.0000
set size 0.3333,0.5000
set label '{/:Bold (d)}' at screen 0.0000,0.5000 offset 1,-1
set title 'D·w against its limit ψ'
set xlabel 'n'
set ylabel 'relative distance'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 3
plot 'multifractal_d.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'binomial', \
     'multifractal_d.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#D55E00' title 'smooth, ρ = 2', \
     'multifractal_d.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'smooth, ρ = 3'

reset
set origin 0.3333,0.0000
set size 0.3333,0.5000
set label '{/:Bold (e)}' at screen 0.3333,0.5000 offset 1,-1
set title 'The spectrum of the binomial μ_+'
set xlabel 'Hölder exponent α'
set ylabel 'dimension'
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
set bmargin 8
set key below center horizontal Left reverse samplen 2.5 width 2 spacing 1.15 maxcols 2
plot 'multifractal_e.dat' index 0 with lines dt 1 lw 1.6 lc rgb '#000000' title '1 + c*(α)', \
     'multifractal_e.dat' index 1 with points pt 7 ps 0.9 lw 1.6 lc rgb '#0072B2' title 'counted, n = 10', \
     'multifractal_e.dat' index 2 with points pt 5 ps 0.9 lw 1.6 lc rgb '#D55E00' title 'counted, n = 20', \
     'multifractal_e.dat' index 3 with points pt 9 ps 0.9 lw 1.6 lc rgb '#009E73' title 'moments, n = 20'
unset multiplot

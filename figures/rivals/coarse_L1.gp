# Run in this folder. For a PDF: gnuplot -e 'pdf=1' 'coarse_L1.gp'
set encoding utf8
if (exists('pdf')) {
  set terminal pdfcairo size 6.50,3.84 font 'DejaVu Sans,11' fontscale 0.300 linewidth 0.300 pointscale 0.300
  set output 'coarse_L1.pdf'
} else {
  set terminal pngcairo size 1560,922 font 'DejaVu Sans,11'
  set output 'coarse_L1.png'
}
set multiplot layout 2,3

reset
set origin 0.0000,0.5445
set size 0.3333,0.4555
set label '{/:Bold (a)}' at screen 0.0000,1.0000 offset 1,-1
set title 'The trigonometric medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'coarse L1 error for g = 1'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [1e-05:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'coarse_L1_a.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'coarse_L1_a.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'coarse_L1_a.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'coarse_L1_a.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'coarse_L1_a.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'coarse_L1_a.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'coarse_L1_a.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'coarse_L1_a.dat' index 7 with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM', \
     'coarse_L1_a.dat' index 8 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD', \
     'coarse_L1_a.dat' index 9 with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours)', \
     'coarse_L1_a.dat' index 10 with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (2.3× the unknowns)', \
     'coarse_L1_a.dat' index 11 with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (6.8× the unknowns)'

reset
set origin 0.3333,0.5445
set size 0.3333,0.4555
set label '{/:Bold (b)}' at screen 0.3333,1.0000 offset 1,-1
set title 'The channel medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'coarse L1 error for g = 1'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [1e-05:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'coarse_L1_b.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'coarse_L1_b.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'coarse_L1_b.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'coarse_L1_b.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'coarse_L1_b.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'coarse_L1_b.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'coarse_L1_b.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'coarse_L1_b.dat' index 7 with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM', \
     'coarse_L1_b.dat' index 8 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD', \
     'coarse_L1_b.dat' index 9 with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours)', \
     'coarse_L1_b.dat' index 10 with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (2.3× the unknowns)', \
     'coarse_L1_b.dat' index 11 with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (6.8× the unknowns)'

reset
set origin 0.6667,0.5445
set size 0.3333,0.4555
set label '{/:Bold (c)}' at screen 0.6667,1.0000 offset 1,-1
set title 'The fourier medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'coarse L1 error for g = 1'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [1e-05:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'coarse_L1_c.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'coarse_L1_c.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'coarse_L1_c.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'coarse_L1_c.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'coarse_L1_c.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'coarse_L1_c.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'coarse_L1_c.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'coarse_L1_c.dat' index 7 with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM', \
     'coarse_L1_c.dat' index 8 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD', \
     'coarse_L1_c.dat' index 9 with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours)', \
     'coarse_L1_c.dat' index 10 with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (2.3× the unknowns)', \
     'coarse_L1_c.dat' index 11 with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (6.8× the unknowns)'

reset
set origin 0.0000,0.0889
set size 0.3333,0.4555
set label '{/:Bold (d)}' at screen 0.0000,0.5445 offset 1,-1
set title 'The fractal medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'coarse L1 error for g = 1'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [1e-05:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'coarse_L1_d.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'coarse_L1_d.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'coarse_L1_d.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'coarse_L1_d.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'coarse_L1_d.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'coarse_L1_d.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'coarse_L1_d.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'coarse_L1_d.dat' index 7 with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM', \
     'coarse_L1_d.dat' index 8 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD', \
     'coarse_L1_d.dat' index 9 with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours)', \
     'coarse_L1_d.dat' index 10 with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (2.3× the unknowns)', \
     'coarse_L1_d.dat' index 11 with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (6.8× the unknowns)'

reset
set origin 0.3333,0.0889
set size 0.3333,0.4555
set label '{/:Bold (e)}' at screen 0.3333,0.5445 offset 1,-1
set title 'The percolation medium'
set xlabel 'coarse level'
set xtics 1
set xrange [0.8:4.2]
set ylabel 'coarse L1 error for g = 1'
set logscale y
set format y '10^{%L}'
set mytics 10
set yrange [0.0001:1]
set grid lt 1 lc rgb '#e8e8e8'
set rmargin 3
unset key
plot 'coarse_L1_e.dat' index 0 with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     'coarse_L1_e.dat' index 1 with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     'coarse_L1_e.dat' index 2 with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     'coarse_L1_e.dat' index 3 with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     'coarse_L1_e.dat' index 4 with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     'coarse_L1_e.dat' index 5 with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     'coarse_L1_e.dat' index 6 with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     'coarse_L1_e.dat' index 7 with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM', \
     'coarse_L1_e.dat' index 8 with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD', \
     'coarse_L1_e.dat' index 9 with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours)', \
     'coarse_L1_e.dat' index 10 with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (2.3× the unknowns)', \
     'coarse_L1_e.dat' index 11 with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (6.8× the unknowns)'

reset
set origin 0,0
set size 1,1
unset border
unset tics
set xrange [0:1]
set yrange [0:1]
set key at screen 0.5,0.0846 center top horizontal Left reverse samplen 3 width 1 spacing 1.2 maxcols 6
plot keyentry with linespoints dt 1 lw 1.6 pt 7 ps 1.1 lc rgb '#0072B2' title 'FEM_ψ', \
     keyentry with linespoints dt 1 lw 1.6 pt 5 ps 1.1 lc rgb '#E69F00' title 'FEM_ξ', \
     keyentry with linespoints dt 1 lw 1.6 pt 9 ps 1.1 lc rgb '#009E73' title 'MBFEM', \
     keyentry with linespoints dt 1 lw 1.6 pt 13 ps 1.1 lc rgb '#CC79A7' title 'FVM', \
     keyentry with linespoints dt 2 lw 1.6 pt 4 ps 1.1 lc rgb '#000000' title 'LFEM', \
     keyentry with linespoints dt 1 lw 1.6 pt 11 ps 1.1 lc rgb '#56B4E9' title 'FEM on T^F', \
     keyentry with linespoints dt 4 lw 1.6 pt 6 ps 1.1 lc rgb '#777777' title 'P1', \
     keyentry with linespoints dt 2 lw 1.6 pt 8 ps 1.1 lc rgb '#D55E00' title 'MsFEM', \
     keyentry with linespoints dt 2 lw 1.6 pt 12 ps 1.1 lc rgb '#332288' title 'LOD', \
     keyentry with linespoints dt 2 lw 1.6 pt 3 ps 1.1 lc rgb '#999933' title 'enriched (ours)', \
     keyentry with linespoints dt 5 lw 1.6 pt 10 ps 1.1 lc rgb '#882255' title 'gamblets (2.3× the unknowns)', \
     keyentry with linespoints dt 5 lw 1.6 pt 1 ps 1.1 lc rgb '#663300' title 'CEM (6.8× the unknowns)', \
     2 notitle
unset multiplot

# Prints what gstat does in each probe of test_packages.py, as lines of "convention: numbers".
suppressMessages(library(gstat))
folder <- commandArgs(TRUE)[1]
load <- function(name) read.csv(file.path(folder, paste0(name, ".csv")))
say <- function(name, values) cat(name, ": ", paste(as.numeric(values), collapse = " "), "\n", sep = "")
at <- function(model, h) variogramLine(model, dist_vector = h)$gamma
measure <- function(data, ...) variogram(z ~ 1, ~ x + y, data, ...)

say("Sill", at(vgm(4, "Sph", 10, 1), 100))
say("Spherical length a", at(vgm(1, "Sph", 10), 5))
say("Exponential", at(vgm(1, "Exp", 6), 2))
say("Gaussian", at(vgm(1, "Gau", 6), 2))
say("zero", at(vgm(4, "Sph", 10, 1), 0))

line <- load("line")
say("Pair on a class edge", tail(measure(line, boundaries = c(0, 2, 4))$np, 1))
whole <- measure(line, boundaries = c(0, 6), cressie = TRUE)
say("Distance of a class", whole$dist)
say("Cressie's correction", whole$gamma)
say("Longest lag below 1", sum(measure(load("short"), cutoff = 0.5)$np))

fan <- load("fan")
say("Direction", measure(fan, boundaries = c(0, 2), alpha = 30, tol.hor = 2)$gamma)
say("Angular tolerance", measure(fan, boundaries = c(0, 2), alpha = 0, tol.hor = 20)$np)

field <- load("field")
measured <- measure(field, boundaries = seq(0, 24, 3))
with_nugget <- fit.variogram(measured, vgm(1, "Sph", 12, 0.3))
without <- fit.variogram(measured, vgm(1, "Sph", 12))
say("fit", c(with_nugget$psill, with_nugget$range[2], measured$dist, measured$gamma, measured$np))
say("Nugget is fitted", c(at(with_nugget, 1e-9), at(without, 1e-9)) > 1e-6)
kriged <- krige(z ~ 1, ~ x + y, field, field[1, ], model = with_nugget, debug.level = 0)
say("Kriging at a sample", abs(kriged$var1.pred - field$z[1]) < 1e-8)

gap <- try(measure(load("gap"), boundaries = c(0, 1.5, 2.5, 3.5)), silent = TRUE)
say("A missing value", if (inherits(gap, "try-error")) -1 else is.na(gap$gamma))

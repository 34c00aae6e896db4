# Writes fixtures/ggplot2.json: what ggplot2 computes for plots of the fixture tables, beside the chain that says the same.
# Run `Rscript test/macro/plot/ggplot2.R` from the project's root. It needs the R packages ggplot2 and jsonlite.
library(ggplot2)
library(jsonlite)

fixture <- function(name) {
  types <- unlist(fromJSON("fixtures/tables.json")[[name]])
  rows <- fromJSON(sprintf("fixtures/data/%s.json", name), simplifyVector = FALSE)
  columns <- lapply(seq_along(types), function(i) {
    cells <- unlist(lapply(rows, function(row) if (is.null(row[[i]])) NA else row[[i]]))
    if (types[i] == "date") as.Date(cells) else if (is.numeric(cells)) as.double(cells) else cells
  })
  as.data.frame(setNames(columns, names(types)))
}
penguins <- fixture("penguins")
mtcars <- fixture("mtcars")
economics <- fixture("economics")
sexed <- penguins[!is.na(penguins$sex), ]

# Each of `...` is a field of the spec's data, in terms of the first layer's.
case <- function(chain, plot, ..., tolerance = 1e-9) {
  data <- suppressWarnings(suppressMessages(layer_data(plot)))
  fields <- lapply(eval(substitute(alist(...))), function(field) as.numeric(eval(field, data)))
  list(chain = chain, tolerance = tolerance, fields = I(names(fields)), rows = unname(do.call(cbind, fields)))
}
bins <- function(chain, plot) case(chain, plot, xmin = xmin, xmax = xmax, count = count, density = density, ymin = ymin, ymax = ymax)
# ggplot2 puts the categories at 1, 2, 3, and the spec has the distance from the middle of one.
bars <- function(chain, plot) case(chain, plot, xminOffset = xmin - round(x), xmaxOffset = xmax - round(x), ymin = ymin, ymax = ymax)
boxes <- function(chain, plot) {
  case(chain, plot, ymin = ymin, lower = lower, middle = middle, upper = upper, ymax = ymax, outliers = lengths(outliers))
}
fit <- function(chain, plot) case(chain, plot, x = x, y = y, ymin = ymin, ymax = ymax)
# The band of a loess rests on a table of R's, which the project has to three digits.
smooth <- function(chain, plot) case(chain, plot, x = x, y = y, ymin = ymin, ymax = ymax, tolerance = 1e-4)
# ggplot2 moves the edges of these by 1e-7 of a bin.
cells <- function(chain, plot) case(chain, plot, xmin = xmin, xmax = xmax, ymin = ymin, ymax = ymax, count = count, density = density, tolerance = 1e-6)
# R's density() bins coarsely, and is itself some 0.1% from the exact estimate.
curve <- function(chain, plot) case(chain, plot, x = x, density = density, count = count, ymax = ymax, tolerance = 0.005)
outline <- function(chain, plot) {
  case(chain, plot, y = y, density = density, xmaxOffset = x - round(x) + violinwidth * (xmax - x), tolerance = 0.005)
}

mass <- ggplot(penguins, aes(body_mass_g))
bills <- ggplot(penguins, aes(bill_length_mm, bill_depth_mm))
islands <- ggplot(penguins, aes(island, fill = species))
species <- ggplot(sexed, aes(species, body_mass_g))
MASS <- "penguins, ggplot({ x: body_mass_g }), "
BILLS <- "penguins, ggplot({ x: bill_length_mm, y: bill_depth_mm }), "
ISLANDS <- "penguins, ggplot({ x: island, fill: species }), "
SPECIES <- "penguins, dropNull(sex), ggplot({ x: species, y: body_mass_g }), "
`%+%` <- paste0

cases <- list(
  bins(MASS %+% "geomHistogram()", mass + geom_histogram()),
  bins(MASS %+% "geomHistogram({ $bins: 10 })", mass + geom_histogram(bins = 10)),
  bins(MASS %+% "geomHistogram({ $bins: 1 })", mass + geom_histogram(bins = 1)),
  bins(MASS %+% "geomHistogram({ $binWidth: 300, $boundary: 0 })", mass + geom_histogram(binwidth = 300, boundary = 0)),
  bins(MASS %+% 'geomHistogram({ $binWidth: 300, $boundary: 0, $closed: "left" })', mass + geom_histogram(binwidth = 300, boundary = 0, closed = "left")),
  bins(MASS %+% "geomHistogram({ $binWidth: 400, $center: 100, fill: species })", mass + geom_histogram(aes(fill = species), binwidth = 400, center = 100)),
  bins(MASS %+% 'geomHistogram({ $bins: 6, fill: species, $position: "dodge" })', mass + geom_histogram(aes(fill = species), bins = 6, position = "dodge")),
  bins(MASS %+% "geomHistogram({ $bins: 8, y: afterStat(density), weight: year })", mass + geom_histogram(aes(y = after_stat(density), weight = year), bins = 8)),
  bins(MASS %+% "geomHistogram({ $bins: 8 }), facetWrap(island)", mass + geom_histogram(bins = 8) + facet_wrap(~island)),
  bins(MASS %+% 'geomHistogram({ $bins: 8 }), facetWrap(island, { $scales: "free" })', mass + geom_histogram(bins = 8) + facet_wrap(~island, scales = "free")),
  bins(MASS %+% 'geomHistogram({ $binWidth: 700, $center: 50 }), facetWrap(sex, { $scales: "free_x" })', mass + geom_histogram(binwidth = 700, center = 50) + facet_wrap(~sex, scales = "free_x")),
  bins(MASS %+% "geomHistogram({ $bins: 8 }), geomVline({ $xintercept: 9000 })", mass + geom_histogram(bins = 8) + geom_vline(xintercept = 9000)),
  case(MASS %+% "geomHistogram({ $bins: 8 }), xlim(3000, 5000)", mass + geom_histogram(bins = 8) + xlim(3000, 5000), count = count, density = density),
  case(MASS %+% "geomHistogram({ $bins: 8 }), scaleXLog10()", mass + geom_histogram(bins = 8) + scale_x_log10(), xmin = 10^xmin, xmax = 10^xmax, count = count),
  case(MASS %+% "geomHistogram({ $bins: 8 }), scaleXSqrt()", mass + geom_histogram(bins = 8) + scale_x_sqrt(), xmin = xmin^2, xmax = xmax^2, count = count),
  case("penguins, ggplot({ y: body_mass_g }), geomHistogram({ $bins: 8 })", ggplot(penguins, aes(y = body_mass_g)) + geom_histogram(bins = 8), ymin = ymin, ymax = ymax, xmax = xmax),
  bins("penguins, ggplot({ x: bill_depth_mm - 17 }), geomHistogram({ $binWidth: 0.1, $boundary: 0 })", ggplot(penguins, aes(bill_depth_mm - 17)) + geom_histogram(binwidth = 0.1, boundary = 0)),
  bins("penguins, filter(year == 2007), ggplot({ x: year }), geomHistogram()", ggplot(penguins[penguins$year == 2007, ], aes(year)) + geom_histogram()),
  case("economics, ggplot({ x: date }), geomHistogram({ $binWidth: 1000 })", ggplot(economics, aes(date)) + geom_histogram(binwidth = 1000), xmin = xmin * 864e5, count = count),
  bars(ISLANDS %+% "geomBar()", islands + geom_bar()),
  bars(ISLANDS %+% 'geomBar({ $position: "dodge" })', islands + geom_bar(position = "dodge")),
  bars(ISLANDS %+% 'geomBar({ $position: "fill", $width: 0.5 })', islands + geom_bar(position = "fill", width = 0.5)),
  case("mtcars, ggplot({ x: cyl, weight: wt }), geomBar()", ggplot(mtcars, aes(cyl, weight = wt)) + geom_bar(), xmin = xmin, xmax = xmax, count = count, prop = prop),
  bars("mtcars, ggplot({ x: asText(cyl), y: mpg - 20, fill: model }), geomCol()", ggplot(mtcars, aes(factor(cyl), mpg - 20, fill = factor(model, sort(model, method = "radix")))) + geom_col()),
  boxes(SPECIES %+% "geomBoxplot({ fill: sex, $coef: 0.5 })", species + geom_boxplot(aes(fill = sex), coef = 0.5)),
  bars(SPECIES %+% "geomBoxplot({ fill: sex })", species + geom_boxplot(aes(fill = sex))),
  case(SPECIES %+% "geomBoxplot(), scaleYLog10()", species + geom_boxplot() + scale_y_log10(), ymin = 10^ymin, lower = 10^lower, upper = 10^upper, outliers = lengths(outliers)),
  case("mtcars, ggplot({ x: wt, y: mpg, group: cyl }), geomBoxplot()", ggplot(mtcars, aes(wt, mpg, group = cyl)) + geom_boxplot(position = "identity"), xmin = xmin, xmax = xmax, middle = middle),
  fit(BILLS %+% 'geomSmooth({ $method: "lm", $n: 80 })', bills + geom_smooth(method = "lm")),
  fit(BILLS %+% 'geomSmooth({ $method: "lm", $n: 5, $level: 0.5, color: species }), facetWrap(island)', bills + geom_smooth(aes(colour = species), method = "lm", n = 5, level = 0.5) + facet_wrap(~island)),
  fit('mtcars, filter(gear == 5, cyl > 4), ggplot({ x: wt, y: mpg }), geomSmooth({ $method: "lm", $n: 5 })', ggplot(subset(mtcars, gear == 5 & cyl > 4), aes(wt, mpg)) + geom_smooth(method = "lm", n = 5)),
  case(BILLS %+% 'geomSmooth({ $method: "lm", $n: 5 }), scaleXLog10(), scaleYSqrt()', bills + geom_smooth(method = "lm", n = 5) + scale_x_log10() + scale_y_sqrt(), x = 10^x, y = y^2, ymin = ymin^2),
  case('economics, ggplot({ x: date, y: psavert }), geomSmooth({ $method: "lm", $n: 5 })', ggplot(economics, aes(date, psavert)) + geom_smooth(method = "lm", n = 5), x = x * 864e5, y = y, ymax = ymax),
  smooth("mtcars, ggplot({ x: disp, y: mpg }), geomSmooth({ $n: 20 })", ggplot(mtcars, aes(disp, mpg)) + geom_smooth(n = 20)),
  smooth("mtcars, ggplot({ x: cyl, y: mpg }), geomSmooth({ $n: 5 })", ggplot(mtcars, aes(cyl, mpg)) + geom_smooth(n = 5)),
  smooth(BILLS %+% 'geomSmooth({ $method: "loess", $n: 9, $span: 0.3, $level: 0.8 })', bills + geom_smooth(n = 9, span = 0.3, level = 0.8)),
  smooth(BILLS %+% "geomSmooth({ $n: 5, color: species }), facetWrap(year)", bills + geom_smooth(aes(colour = species), n = 5) + facet_wrap(~year)),
  case(BILLS %+% "geomSmooth({ $n: 9 }), scaleXLog10(), scaleYSqrt()", bills + geom_smooth(n = 9) + scale_x_log10() + scale_y_sqrt(), x = 10^x, y = y^2),
  case(BILLS %+% 'geomSmooth({ $n: 9, $orientation: "y" })', bills + geom_smooth(n = 9, orientation = "y"), x = x, y = y),
  case("economics, ggplot({ x: date, y: psavert }), geomSmooth({ $n: 9 })", ggplot(economics, aes(date, psavert)) + geom_smooth(n = 9), x = x * 864e5, y = y),
  case("economics, crossJoin(chain(mtcars, select(wt))), ggplot({ x: pce * wt ** 3, y: psavert + wt }), geomSmooth({ $n: 9 })",
    ggplot(merge(economics, mtcars["wt"]), aes(pce * wt^3, psavert + wt)) + geom_smooth(method = "loess", se = FALSE, n = 9), x = x, y = y, tolerance = 2e-3),
  case(MASS %+% "geomFreqpoly({ $bins: 8, color: species })", mass + geom_freqpoly(aes(colour = species), bins = 8), x = x, y = y, density = density),
  case(MASS %+% "geomFreqpoly({ $binWidth: 500, y: afterStat(density) })", mass + geom_freqpoly(aes(y = after_stat(density)), binwidth = 500), x = x, y = y),
  cells(BILLS %+% "geomBin2d({ $bins: 6 })", bills + geom_bin2d(bins = 6)),
  cells(BILLS %+% "geomBin2d({ $binWidth: [5, 2], weight: year })", bills + geom_bin2d(aes(weight = year), binwidth = c(5, 2))),
  cells(BILLS %+% 'geomBin2d({ $bins: [3, 2] }), facetGrid(sex, species, { $scales: "free" })', bills + geom_bin2d(bins = c(3, 2)) + facet_grid(sex ~ species, scales = "free")),
  bins(MASS %+% 'geomHistogram({ $bins: 4 }), facetGrid(year, species, { $scales: "free" })', mass + geom_histogram(bins = 4) + facet_grid(year ~ species, scales = "free")),
  bins(MASS %+% 'geomHistogram({ $bins: 4 }), coordFlip(), facetGrid(species, year, { $scales: "free_y" })', mass + geom_histogram(bins = 4) + coord_flip() + facet_grid(species ~ year, scales = "free_y")),
  bins(MASS %+% "geomHistogram({ $bins: 8 }), expandLimits({ x: 0 })", mass + geom_histogram(bins = 8) + expand_limits(x = 0)),
  bars("penguins, ggplot({ x: sex }), geomBar()", ggplot(penguins, aes(sex)) + geom_bar()),
  curve(MASS %+% 'geomDensity({ $n: 4 }), facetGrid(year, species, { $scales: "free_x" })', mass + geom_density(n = 4) + facet_grid(year ~ species, scales = "free_x")),
  curve(MASS %+% "geomDensity({ $n: 32 })", mass + geom_density(n = 32)),
  curve(MASS %+% 'geomDensity({ $n: 16, $adjust: 2, fill: species, $position: "stack" })', mass + geom_density(aes(fill = species), n = 16, adjust = 2, position = "stack")),
  curve(MASS %+% "geomDensity({ $n: 16, $bw: 100, $trim: true, color: species })", mass + geom_density(aes(colour = species), n = 16, bw = 100, trim = TRUE)),
  curve("mtcars, ggplot({ x: carb > 5 ? 1 : 0 }), geomDensity({ $n: 16 })", ggplot(mtcars, aes(as.numeric(carb > 5))) + geom_density(n = 16)),
  outline(SPECIES %+% "geomViolin()", species + geom_violin()),
  outline(SPECIES %+% 'geomViolin({ fill: sex, $trim: false, $scale: "count" })', species + geom_violin(aes(fill = sex), trim = FALSE, scale = "count"))
)

# Of a violin's 512 points, every 64th is enough.
thinned <- lapply(cases, function(each) {
  every <- if (grepl("Violin", each$chain)) 64 else 1
  each$rows <- each$rows[seq(1, nrow(each$rows), every), , drop = FALSE]
  c(each, every = every)
})
lines <- vapply(thinned, function(each) toJSON(each, auto_unbox = TRUE, digits = I(13)), "")
writeLines(c("[", paste(lines, collapse = ",\n"), "]"), "fixtures/ggplot2.json")

# Each ColorBrewer palette's colours, for two levels, for seven, and for as many as it has.
palettes <- RColorBrewer::brewer.pal.info
colors <- function(name) vapply(c(2, 7, palettes[name, "maxcolors"]), function(n) paste(tolower(scales::brewer_pal(palette = name)(n)), collapse = " "), "")
write_json(sapply(rownames(palettes), colors, simplify = FALSE), "fixtures/brewer.json", pretty = TRUE)

# ggplot2's own table, whose default smooth turns up at its end.
cars <- as.data.frame(ggplot2::mpg[c("displ", "hwy")])
trend <- suppressMessages(layer_data(ggplot(cars, aes(displ, hwy)) + geom_smooth(n = 81)))[c(1, 41, 81), c("x", "y", "ymin", "ymax")]
write_json(list(rows = unname(as.matrix(cars)), smooth = `rownames<-`(trend, NULL)), "fixtures/mpg.json", digits = I(9))

# Times nlme::lme, with a search over Ea, on a CSV that benchmarks/degradation.py wrote.
# Prints seconds and the log-likelihood.
suppressMessages(library(nlme))
data <- read.csv(commandArgs(trailingOnly = TRUE)[1])

loglik <- function(ea) {
  data$tau <- sqrt(data$time * exp(-ea * data$x))
  fit <- lme(value ~ tau, random = ~ tau | unit, data = data, method = "ML",
             control = lmeControl(opt = "optim", apVar = FALSE))
  as.numeric(logLik(fit))
}
one_fit <- function() optimize(loglik, c(0.2, 1.5), maximum = TRUE, tol = 1e-3)
fit <- one_fit()
seconds <- replicate(5, system.time(one_fit())[["elapsed"]])
cat(min(seconds), format(fit$objective, digits = 15), "\n")

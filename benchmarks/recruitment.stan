// The model of recruitment.jags. Its parameters are the log returns of each brood at each age, which the
// counts pin down well. The map from those to log recruits and log ratios of ages has a constant Jacobian.
data {
  int years;
  int ages;
  int broods;
  int oldest;
  real most_steadiness;
  vector[2] log_alpha_prior;
  vector[2] log_bend_prior;
  vector[2] log_sigma_prior;
  vector[2] memory_prior;
  vector[2] early_prior;
  vector[2] log_steadiness_prior;
  vector[years] run_count;
  vector[years] run_precision;
  vector[years] harvest_count;
  vector[years] harvest_precision;
  matrix[years, ages] aged;
}
transformed data {
  int spawned = broods - oldest;
  vector[ages] ones = rep_vector(1, ages);
  vector[years] run_sd = inv_sqrt(run_precision);
  vector[years] harvest_sd = inv_sqrt(harvest_precision);
  vector[years] sample_size = aged * ones;
}
parameters {
  real log_alpha;
  real log_bend;
  real log_sigma;
  real memory;
  real unbounded;
  simplex[ages] maturity;
  matrix[broods, ages] log_returns;
  vector<lower=0, upper=1>[years] rate;
}
transformed parameters {
  real beta = exp(-log_bend);
  real sigma = exp(log_sigma);
  real phi = tanh(memory);
  real steadiness = 1 / (exp(-unbounded) + 1 / most_steadiness);
  vector[broods] log_recruits;
  vector[years] run = rep_vector(0, years);
  vector[years] spawners;
  {
    matrix[broods, ages] returns = exp(log_returns);
    log_recruits = log(returns * ones);
    for (a in 1:ages) run += segment(col(returns, a), 1 + ages - a, years);
  }
  spawners = run .* (1 - rate);
}
model {
  vector[years] log_run = log(run);
  vector[ages] shapes = steadiness * maturity;
  vector[spawned] parents = head(spawners, spawned);
  vector[spawned] residual = tail(log_recruits, spawned) - log(parents) - log_alpha + beta * parents;

  log_alpha ~ normal(log_alpha_prior[1], log_alpha_prior[2]);
  log_bend ~ normal(log_bend_prior[1], log_bend_prior[2]);
  log_sigma ~ normal(log_sigma_prior[1], log_sigma_prior[2]);
  memory ~ normal(memory_prior[1], memory_prior[2]);
  unbounded ~ normal(log_steadiness_prior[1], log_steadiness_prior[2]);
  target += normal_lpdf(head(log_recruits, oldest) | early_prior[1], early_prior[2]);
  target += normal_lpdf(residual[1] | 0, sigma / sqrt(1 - square(phi)));
  target += normal_lpdf(tail(residual, spawned - 1) | phi * head(residual, spawned - 1), sigma);
  target += broods * (lgamma(steadiness) - sum(lgamma(shapes)));
  target += sum(log_returns * shapes) - steadiness * sum(log_recruits);

  run_count ~ normal(log_run, run_sd);
  harvest_count ~ normal(log_run + log(rate), harvest_sd);
  for (a in 1:ages) target += dot_product(col(aged, a), segment(col(log_returns, a), 1 + ages - a, years));
  target += -dot_product(sample_size, log_run);
}

import numpy as np

gamma_upper: np.ufunc
gamma_upper_scaled: np.ufunc
log_gamma_upper: np.ufunc
log_gammainc: np.ufunc
log_gammaincc: np.ufunc
gamma_upper_scaled_da: np.ufunc
gamma_upper_scaled_da2: np.ufunc
extreme_h: np.ufunc
log_extreme_h: np.ufunc

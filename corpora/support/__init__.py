"""What every floor stands on: arrays, atomic files, errors, extras, kernels, threads and progress."""

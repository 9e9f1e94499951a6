% hook
A = [1 1; 0 1];

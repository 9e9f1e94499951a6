% a maze
small = [1 0; 0 1]';
path = flipud([...
 1 0 2;
 1 3 0;]);
path(1,2) = 3;
m = np.array([[1, 0], [0, 1]])

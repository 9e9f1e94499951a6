function p = hook()
p = [2, 2, 3, ;... rows
  4, 5, 5, ]'; % columns
end

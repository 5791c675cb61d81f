module example.com/bounce

go 1.26

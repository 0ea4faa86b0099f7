CFLAGS += $(shell pkg-config --cflags maxwell2d)
LDLIBS += $(shell pkg-config --libs maxwell2d)

# demo.c is the first program of the README.
demo: demo.c

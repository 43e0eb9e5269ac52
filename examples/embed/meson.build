# Built as an embedder would, with nothing but the public headers and library.
foreach name : ['minimal', 'extended']
  executable(name, name + '.c', c_args: strict_args, dependencies: public['detent'])
endforeach

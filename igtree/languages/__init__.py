"""The bundled languages. Each one but English is a ranked model here, named by its tag."""

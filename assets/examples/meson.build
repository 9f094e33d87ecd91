# Apart, so that the command line does not carry the thumbnails.
example_resources = gnome.compile_resources('examples', 'examples.gresource.xml',
  c_name: 'bt_examples')
gallery_resources = gnome.compile_resources('gallery', 'gallery.gresource.xml',
  c_name: 'bt_gallery')

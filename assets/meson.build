subdir('examples')

app_id = 'org.bulktrace.BulkTrace'
datadir = get_option('datadir')
desktop_file = files(app_id + '.desktop')
metainfo_file = files(app_id + '.metainfo.xml')

install_data(desktop_file, install_dir: datadir / 'applications')
install_data(metainfo_file, install_dir: datadir / 'metainfo')
install_data(app_id + '.svg', install_dir: datadir / 'icons/hicolor/scalable/apps')
install_data(app_id + '.mime.xml', rename: app_id + '.xml', install_dir: datadir / 'mime/packages')
install_data('bulktrace.bash', rename: 'bulktrace',
  install_dir: datadir / 'bash-completion/completions')
install_man('bulktrace.1')
install_subdir('../docs', strip_directory: true, install_dir: datadir / 'doc/bulktrace')

# The desktop finds the file type only once these caches know it.
gnome.post_install(
  update_mime_database: find_program('update-mime-database', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found())

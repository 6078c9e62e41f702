echo launched >launcher.txt
exec "$@"

# A mock webcam under the kernel's uvcvideo. It sees the spot of a sphere of R = 50, and plays a GRBL stage on /tmp/grbl too.
# With nodrop, damaged frames are delivered and flagged, as newer kernels do by default.
load vhci-hcd
load uvcvideo nodrop=1

plug_in() {
  usbcam "$1" &
  camera=$!
  await test -e /dev/video0
  sleep 1

  # Rendering frames that nobody reads would take most of the guest's processor.
  renice -n 8 -p $camera
}

pull_out() {
  kill $camera
  await test ! -e /dev/video0
}

controls_are() { [ "$(v4l2-ctl -C "$1" | cut -d' ' -f2 | tr '\n' ' ')" = "$2 " ]; }
radius_is_50() { [ "$e" = 0 ] && says '^R = (49\.9[5-9]|50\.0[0-4])[0-9]* ± 0\.0'; }

cat > camera-rig.json <<'RIG'
{ "version": 1, "screen": { "distance": 100, "u": 0.01 },
  "stage": { "driver": "grbl", "port": "/tmp/grbl", "min": -15, "max": 15, "u": 0.001, "timeout": 30 },
  "laser": { "driver": "grbl", "port": "/tmp/grbl" },
  "detector": { "driver": "camera", "port": "/dev/video0", "calibration": "camera.json", "u": 0.02, "uScale": 5e-4, "timeout": 120, "reconnect": 30 },
  "scan": { "readings": 1, "settle": 0.05, "backFace": "dead" } }
RIG

say 'calibration, with a camera that was left in manual exposure'
echo target > scene
plug_in yuyv
v4l2-ctl -c auto_exposure=1 -c focus_automatic_continuous=0
v4l2-ctl -c exposure_time_absolute=700 -c focus_absolute=40 -c gain=20 -c gamma=100 -c sharpness=0
ls_ camera calibrate --rig camera-rig.json
check 'camera: the target is calibrated' says '425 at a pitch of 10 mm'
check 'camera: the calibration keeps the focus' grep -q '"focus": 40' camera.json
check 'camera: the exposure is left as it was found' controls_are auto_exposure,exposure_time_absolute '1 700'

say 'a scan whose first stream stalls, whose second is unplugged, and whose third has a damaged frame and then loses its port'
echo spot > scene
v4l2-ctl -c focus_absolute=90
rm streams
echo 'hang 0 1' > fault
(
  await grep -q 'hang 0 0' fault && echo 'unplug 0 1' > fault
  await grep -q 'unplug 0 0' fault && echo 'lose 0 1' > fault
  await grep -q 'point 1' out.txt
  port=$(realpath /sys/class/video4linux/video0/device/..)
  echo 0 > "$port/authorized"
  sleep 2
  echo 1 > "$port/authorized"
) &
sed 's/"timeout": 120/"timeout": 10/' camera-rig.json > impatient-rig.json
ls_ scan --rig impatient-rig.json --from -12 --to 12 --points 4
check 'camera: the scan outlasts four faults, and gives the true radius' radius_is_50

# The calibration had one stream, and the scan needs four. A busy host may pass for a stall or two.
check 'camera: a stream is opened only after a fault' [ "$(cat streams)" -le 7 ]
check "camera: the user's controls are back after the replug" controls_are gain,gamma,sharpness '20 100 0'
check 'camera: the focus is locked where it was calibrated' controls_are focus_absolute,focus_automatic_continuous '40 0'

say 'a camera that will not stream'
echo 'refuse 0 999' > fault
ls_ doctor --rig camera-rig.json
check 'camera: the refusal is named' says 'will not stream \(VIDIOC_STREAMON'
rm fault
pull_out

say 'ten bits in Y16'
plug_in y16ten
ls_ doctor --rig camera-rig.json
check 'camera: Y16 is chosen' says '1280 × 960 Y16'

# At h = 5, b = h + (d + sag) tan(2 asin(h/R)) = 25.357.
check 'camera: its spot is where the sphere puts it' says 'The spot is at x = 25\.3[5-7] mm'
pull_out

# The GPIO laser on the kernel's character device. The mock chip logs every level that its line 17 is given.
insmod /mod/board.ko

gpio_rig() {
  cat > gpio.json <<RIG
{ "version": 1, "screen": { "distance": 100 },
  "stage": { "driver": "grbl", "port": "simulated", "min": -15, "max": 15, "timeout": 30 },
  "detector": { "driver": "conex-psd", "port": "simulated", "timeout": 30 },
  "laser": { "driver": "gpio", "pin": 17, $1 } }
RIG
  dmesg -c > /dev/null
}

# The levels since the rig file was written, with repeats left out.
levels_were() { [ "$(dmesg | sed -n 's/.*board: line 17 = //p' | uniq | tr -d '\n')" = "$1" ]; }

say 'an active-low laser, on a chip named by its label'
gpio_rig '"port": "label:mock", "activeLow": true'
ls_ doctor --rig gpio.json
check 'gpio: the label finds the chip' says 'ok +laser +GPIO line 17 of /dev/gpiochip0'
check 'gpio: active low goes off, on, off, with no glitch' levels_were 101

say 'an active-high laser that a crash has left on'
gpioset gpiochip0 17=1
gpio_rig '"port": "/dev/gpiochip0"'
ls_ doctor --rig gpio.json --no-beam
check 'gpio: active high is claimed off, and stays off' levels_were 0

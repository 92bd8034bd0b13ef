# The analog PSD and the sensors on the kernel's I2C device. 50-gpio.sh has loaded the mock board.
load i2c-dev
cat > i2c.json <<'RIG'
{ "version": 1, "screen": { "distance": 100 },
  "stage": { "driver": "grbl", "port": "simulated", "min": -15, "max": 15, "timeout": 30 },
  "detector": { "driver": "ads1115", "port": "/dev/i2c-1", "timeout": 30 },
  "sensors": [
    { "driver": "sdp810", "port": "/dev/i2c-1", "timeout": 30, "period": 20, "readings": [{ "name": "dP", "of": "differentialPressure", "u": 0.05 }] },
    { "driver": "lps22hb", "port": "/dev/i2c-1", "timeout": 30, "period": 20, "readings": [{ "name": "P", "of": "pressure", "u": 0.05 }] },
    { "driver": "sht4x", "port": "/dev/i2c-1", "timeout": 30, "period": 20, "readings": [{ "name": "RH", "of": "humidity", "u": 1 }] },
    { "driver": "bme280", "port": "/dev/i2c-1", "timeout": 30, "period": 20, "readings": [{ "name": "roomP", "of": "pressure", "u": 0.3 }] }
  ] }
RIG

say 'five chips on one bus'
ls_ doctor --rig i2c.json

# The inputs are at 1, 1.25, 1.5 and 1.75 V, so x = 5 mm * 0.25/2.25 and y = 5 mm * 0.25/3.25.
check 'i2c: the ADS1115 gives the spot' says 'x = 0.5[56] mm, y = 0.3[89] mm'
check 'i2c: the SDP810 gives 100 Pa' says 'dP 100 Pa'
check 'i2c: the LPS22HB gives 102.33 kPa' says ': P 102.3 kPa'
check 'i2c: the SHT4x gives 50 %' says 'RH 50 %'
check "i2c: the BME280 gives its data sheet's 100.65 kPa" says 'roomP 100.7 kPa'

say 'a chip that does not answer, and a line that another program holds'
echo 0x48 > /sys/module/board/parameters/dead
gpioset --mode=signal gpiochip0 17=0 &
holder=$!
sed -i 's#"sensors"#"laser": { "driver": "gpio", "port": "/dev/gpiochip0", "pin": 17 }, &#' i2c.json
ls_ doctor --rig i2c.json
kill $holder
check 'i2c: a silent chip is named' says 'ADS1115 at 0x48 on /dev/i2c-1 does not answer: Error 121'
check 'i2c: the others on its bus go on' says 'roomP 100.7 kPa'
check 'gpio: the holder of a busy line is named' says 'in use by "gpioset"'

<?xml version="1.0" encoding="utf-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" schemaVersion="3.3.0">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content lang="en">LensScanner</dcc:content>
        </dcc:name>
        <dcc:release>0.2.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>ZZ</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>SIM-2026-0001</dcc:uniqueIdentifier>
      <dcc:beginPerformanceDate>2026-12-24</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-24</dcc:endPerformanceDate>
      <dcc:performanceLocation>laboratory</dcc:performanceLocation>
      <dcc:issueDate>2026-12-24</dcc:issueDate>
    </dcc:coreData>
    <dcc:items>
      <dcc:name>
        <dcc:content lang="en">L1</dcc:content>
      </dcc:name>
      <dcc:item id="item1">
        <dcc:name>
          <dcc:content lang="en">Spherical lens</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content lang="en">N-BK7 at 587.56 nm, n = 1.516800</dcc:content>
        </dcc:description>
        <dcc:identifications>
          <dcc:identification>
            <dcc:issuer>calibrationLaboratory</dcc:issuer>
            <dcc:value>L1</dcc:value>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content lang="en">not stated</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:further>
            <dcc:content lang="en">not stated</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content lang="en">not stated</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:mainSigner>true</dcc:mainSigner>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content lang="en">A customer</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content lang="en">A customer</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">SIMULATED</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">SIMULATED. Results here rest on a simulated rig, and are not a calibration of any real item.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Incomplete</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Incomplete for ISO/IEC 17025. Not stated: the laboratory's name, its address, the signatory, the gauges' traceability.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Uncertainty</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">U is the standard uncertainty times the coverage factor k, which the effective degrees of freedom set for a coverage probability of about 95 %. It is evaluated by the GUM (JCGM 100:2008).</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Decision rule</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Guard bands of w = U (JCGM 106:2012, 8.3): pass if the result lies inside the tolerance by at least w, fail if it lies outside by more than w, and otherwise undecided.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Traceability: Rig</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Simulated calibration cal-20261224-0002 of 2026-12-24, against the reference sphere S50 (R = 50 mm, u = 0.001 mm); and the reference flat flat (curvature 0, u = 1e-7 1/mm).</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Traceability: Gauges</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">not stated</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Scope</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">The results relate only to the items calibrated, as they were when measured. This certificate may be reproduced only in full.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:usedMethods>
      <dcc:usedMethod>
        <dcc:name>
          <dcc:content lang="en">Back vertex power</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content lang="en">Paraxial, in air, in dioptres (D = 1/m), from the radii r1 and r2, the centre thickness t and the index n: 1000·[n(n − 1)/(n·r1 − (n − 1)·t) − (n − 1)/r2]. Light meets r1 first, and a radius is positive when its centre lies beyond its face.</dcc:content>
        </dcc:description>
      </dcc:usedMethod>
      <dcc:usedMethod>
        <dcc:name>
          <dcc:content lang="en">Both faces</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content lang="en">The beam's second reflection, from the far face through the glass, is fitted together with the first by an exact ray trace. With the thickness and the index, one scan gives both radii; a scan of each side gives the index too.</dcc:content>
        </dcc:description>
      </dcc:usedMethod>
      <dcc:usedMethod>
        <dcc:name>
          <dcc:content lang="en">Laser reflection</dcc:content>
        </dcc:name>
        <dcc:description>
          <dcc:content lang="en">A beam is stepped across the face, and the places of its reflection on a screen are fitted by weighted total least squares (after Więcek and others, doi:10.7862/rf.2024.pfe.4). A scanned radius is positive for a convex face, so that of a back face enters with its sign reversed.</dcc:content>
        </dcc:description>
      </dcc:usedMethod>
    </dcc:usedMethods>
    <dcc:influenceConditions>
      <dcc:influenceCondition>
        <dcc:name>
          <dcc:content lang="en">Ambient</dcc:content>
        </dcc:name>
        <dcc:data>
          <dcc:text>
            <dcc:content lang="en">as logged with each scan</dcc:content>
          </dcc:text>
        </dcc:data>
      </dcc:influenceCondition>
      <dcc:influenceCondition>
        <dcc:name>
          <dcc:content lang="en">Scan 20261224-0004</dcc:content>
        </dcc:name>
        <dcc:data>
          <dcc:text>
            <dcc:content lang="en">2026-12-24 21:43 +00:00, on Simulated bench (SIMULATED). 12 points from -12.00 to 12.00 mm, with the screen 100 mm away. Model: sphere, χ² = 16.1 on 20 degrees of freedom. Corrected to 20 °C from a stated 20 °C (u = 0.3 K). Logged: simulated room humidity [%] 43.08 to 45.01; simulated room pressure [kPa] 101.4; simulated room temperature [°C] 19.79 to 19.93.</dcc:content>
          </dcc:text>
        </dcc:data>
      </dcc:influenceCondition>
    </dcc:influenceConditions>
    <dcc:measurementResult refId="item1">
      <dcc:name>
        <dcc:content lang="en">SIMULATED: L1 (spherical lens)</dcc:content>
      </dcc:name>
      <dcc:description>
        <dcc:content lang="en">The rig was simulated.</dcc:content>
        <dcc:content lang="en">A wavelength was not stated, and the usual one is assumed.</dcc:content>
        <dcc:content lang="en">The uncertainty of an input was not stated in full. The budget shows what was assumed.</dcc:content>
        <dcc:content lang="en">An uncertainty of the instrument was not stated, and is taken as zero or at a usual value.</dcc:content>
      </dcc:description>
      <dcc:results>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Front radius</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <si:real>
                <si:value>50.0038</si:value>
                <si:unit>\milli\metre</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0094</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
              <dcc:measurementMetaData>
                <dcc:metaData refType="basic_conformity">
                  <dcc:declaration>
                    <dcc:content lang="en">Pass: it conforms to the tolerance of 49.9 to 50.1 mm (probability of conformity &gt; 99.9 %).</dcc:content>
                  </dcc:declaration>
                  <dcc:conformity>pass</dcc:conformity>
                  <dcc:data>
                    <dcc:quantity refType="basic_toleranceLimitLower">
                      <dcc:name>
                        <dcc:content lang="en">Lower tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>49.9</si:value>
                        <si:unit>\milli\metre</si:unit>
                      </si:real>
                    </dcc:quantity>
                    <dcc:quantity refType="basic_toleranceLimitUpper">
                      <dcc:name>
                        <dcc:content lang="en">Upper tolerance limit</dcc:content>
                      </dcc:name>
                      <si:real>
                        <si:value>50.1</si:value>
                        <si:unit>\milli\metre</si:unit>
                      </si:real>
                    </dcc:quantity>
                  </dcc:data>
                </dcc:metaData>
              </dcc:measurementMetaData>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Back vertex power</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <si:real>
                <si:value>10.7759</si:value>
                <si:unit>\metre\tothe{-1}</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0089</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Front radius r1</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <si:real>
                <si:value>50.0038</si:value>
                <si:unit>\milli\metre</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.0094</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Back focal length</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <si:real>
                <si:value>92.800</si:value>
                <si:unit>\milli\metre</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.077</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Effective focal length</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity refType="basic_measuredValue">
              <si:real>
                <si:value>96.755</si:value>
                <si:unit>\milli\metre</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.077</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>

<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
    <listOfCompartments>
      <compartment id="fishery" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x" name="x" compartment="fishery" initialAmount="50" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="y" name="y" compartment="fishery" initialAmount="50" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="K" name="K" value="100" units="dimensionless" constant="true"/>
      <parameter id="L" name="L" value="100" units="dimensionless" constant="true"/>
      <parameter id="alpha" name="alpha" value="50" units="dimensionless" constant="true"/>
      <parameter id="beta" name="beta" value="1" units="dimensionless" constant="true"/>
      <parameter id="q" name="q" value="0.01" units="dimensionless" constant="true"/>
      <parameter id="r" name="r" value="0.9" units="dimensionless" constant="true"/>
      <parameter id="s" name="s" value="0.5" units="dimensionless" constant="true"/>
      <parameter id="sigma_1" name="sigma_1" value="0.3" units="dimensionless" constant="true"/>
      <parameter id="sigma_2" name="sigma_2" value="0.4" units="dimensionless" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="rate_of_x" reversible="true">
        <listOfProducts>
          <speciesReference species="x" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="y"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <divide/>
              <apply>
                <plus/>
                <apply>
                  <minus/>
                  <apply>
                    <times/>
                    <ci> alpha </ci>
                    <ci> q </ci>
                    <ci> x </ci>
                  </apply>
                </apply>
                <apply>
                  <minus/>
                  <apply>
                    <times/>
                    <ci> r </ci>
                    <ci> x </ci>
                    <apply>
                      <minus/>
                      <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                      <apply>
                        <divide/>
                        <ci> x </ci>
                        <ci> K </ci>
                      </apply>
                    </apply>
                  </apply>
                  <apply>
                    <times/>
                    <ci> sigma_1 </ci>
                    <ci> x </ci>
                  </apply>
                </apply>
                <apply>
                  <times/>
                  <ci> sigma_2 </ci>
                  <ci> y </ci>
                </apply>
              </apply>
              <apply>
                <plus/>
                <apply>
                  <minus/>
                  <apply>
                    <times/>
                    <ci> beta </ci>
                    <ci> q </ci>
                  </apply>
                </apply>
                <cn sbml:units="dimensionless" type="integer"> 1 </cn>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="rate_of_y" reversible="true">
        <listOfProducts>
          <speciesReference species="y" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="x"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <plus/>
              <apply>
                <times/>
                <ci> s </ci>
                <ci> y </ci>
                <apply>
                  <minus/>
                  <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                  <apply>
                    <divide/>
                    <ci> y </ci>
                    <ci> L </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <minus/>
                <apply>
                  <times/>
                  <ci> sigma_1 </ci>
                  <ci> x </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> sigma_2 </ci>
                  <ci> y </ci>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>

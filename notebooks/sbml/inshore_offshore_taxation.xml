<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" substanceUnits="dimensionless" timeUnits="dimensionless" extentUnits="dimensionless">
    <listOfCompartments>
      <compartment id="fishery" spatialDimensions="3" size="1" units="dimensionless" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x_1" name="x_1" compartment="fishery" initialAmount="800" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="x_2" name="x_2" compartment="fishery" initialAmount="800" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_1" name="E_1" compartment="fishery" initialAmount="20" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
      <species id="E_2" name="E_2" compartment="fishery" initialAmount="20" hasOnlySubstanceUnits="true" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="c_1" name="c_1" value="50" units="dimensionless" constant="true"/>
      <parameter id="c_2" name="c_2" value="60" units="dimensionless" constant="true"/>
      <parameter id="k" name="k" value="1000" units="dimensionless" constant="true"/>
      <parameter id="lambda_1" name="lambda_1" value="1" units="dimensionless" constant="true"/>
      <parameter id="lambda_2" name="lambda_2" value="1" units="dimensionless" constant="true"/>
      <parameter id="p" name="p" value="10" units="dimensionless" constant="true"/>
      <parameter id="q_1" name="q_1" value="0.02" units="dimensionless" constant="true"/>
      <parameter id="q_2" name="q_2" value="0.01" units="dimensionless" constant="true"/>
      <parameter id="r" name="r" value="5" units="dimensionless" constant="true"/>
      <parameter id="s" name="s" value="0.2" units="dimensionless" constant="true"/>
      <parameter id="sigma_1" name="sigma_1" value="0.7" units="dimensionless" constant="true"/>
      <parameter id="sigma_2" name="sigma_2" value="0.3" units="dimensionless" constant="true"/>
      <parameter id="tau_1" name="tau_1" value="7" units="dimensionless" constant="true"/>
      <parameter id="tau_2" name="tau_2" value="3" units="dimensionless" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="rate_of_x_1" reversible="true">
        <listOfProducts>
          <speciesReference species="x_1" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="x_2"/>
          <modifierSpeciesReference species="E_1"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core">
            <apply>
              <plus/>
              <apply>
                <minus/>
                <apply>
                  <times/>
                  <ci> E_1 </ci>
                  <ci> q_1 </ci>
                  <ci> x_1 </ci>
                </apply>
              </apply>
              <apply>
                <minus/>
                <apply>
                  <times/>
                  <ci> r </ci>
                  <ci> x_1 </ci>
                  <apply>
                    <minus/>
                    <cn sbml:units="dimensionless" type="integer"> 1 </cn>
                    <apply>
                      <divide/>
                      <ci> x_1 </ci>
                      <ci> k </ci>
                    </apply>
                  </apply>
                </apply>
                <apply>
                  <times/>
                  <ci> sigma_1 </ci>
                  <ci> x_1 </ci>
                </apply>
              </apply>
              <apply>
                <times/>
                <ci> sigma_2 </ci>
                <ci> x_2 </ci>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="rate_of_x_2" reversible="true">
        <listOfProducts>
          <speciesReference species="x_2" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="x_1"/>
          <modifierSpeciesReference species="E_2"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <plus/>
              <apply>
                <minus/>
                <apply>
                  <minus/>
                  <apply>
                    <times/>
                    <ci> E_2 </ci>
                    <ci> q_2 </ci>
                    <ci> x_2 </ci>
                  </apply>
                </apply>
                <apply>
                  <times/>
                  <ci> s </ci>
                  <ci> x_2 </ci>
                </apply>
              </apply>
              <apply>
                <minus/>
                <apply>
                  <times/>
                  <ci> sigma_1 </ci>
                  <ci> x_1 </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> sigma_2 </ci>
                  <ci> x_2 </ci>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="rate_of_E_1" reversible="true">
        <listOfProducts>
          <speciesReference species="E_1" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="x_1"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> E_1 </ci>
              <ci> lambda_1 </ci>
              <apply>
                <plus/>
                <apply>
                  <minus/>
                  <ci> c_1 </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> q_1 </ci>
                  <ci> x_1 </ci>
                  <apply>
                    <minus/>
                    <ci> p </ci>
                    <ci> tau_1 </ci>
                  </apply>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="rate_of_E_2" reversible="true">
        <listOfProducts>
          <speciesReference species="E_2" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <listOfModifiers>
          <modifierSpeciesReference species="x_2"/>
        </listOfModifiers>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci> E_2 </ci>
              <ci> lambda_2 </ci>
              <apply>
                <plus/>
                <apply>
                  <minus/>
                  <ci> c_2 </ci>
                </apply>
                <apply>
                  <times/>
                  <ci> q_2 </ci>
                  <ci> x_2 </ci>
                  <apply>
                    <minus/>
                    <ci> p </ci>
                    <ci> tau_2 </ci>
                  </apply>
                </apply>
              </apply>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
